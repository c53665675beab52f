import { existsSync } from 'node:fs';
import { marksPaths, readMarksIndex } from '../../formats/marks.js';
import type { RunOptions } from './run-options.js';

/** The options, with what their `marks` folder holds in place of those left out. */
export async function withMarks(options: RunOptions): Promise<RunOptions> {
  if (typeof options.marks !== 'string') return options;
  const paths = marksPaths(options.marks);
  const { box, hold, restFrame, frames, size, hands } = (await readMarksIndex(paths.index)).choices;
  const saved = (path: string): string | undefined => (existsSync(path) ? path : undefined);
  // A saved camera and saved landmarks place the saved mesh, and no other.
  const mesh = options.mesh === undefined ? saved(paths.mesh) : undefined;
  const camera = mesh && options.landmarks === undefined && options.fov === undefined ? saved(paths.camera) : undefined;
  // The saved mask and box are of the saved rest frame, and a mask would win over a box that was given.
  const sameFrame = options.restFrame === undefined || options.restFrame === (restFrame ?? frames?.start ?? 0);
  const marked = {
    annotations: saved(paths.annotations),
    mask: sameFrame && !options.box ? saved(paths.mask) : undefined,
    mesh,
    camera,
    landmarks: mesh && !(camera ?? options.camera) ? saved(paths.landmarks) : undefined,
    size: (mesh ?? options.mesh) ? undefined : size,
    box: sameFrame ? box : undefined,
    hold,
    restFrame,
    frames,
    hands,
  };
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...marked, ...Object.fromEntries(given), video: options.video };
}
