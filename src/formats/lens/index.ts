import { join } from 'node:path';
import type { Warn } from '../../errors.js';
import { spread } from '../../numerics/statistics.js';
import { isPlausibleView, viewOfEquivalent } from '../../vision/lens.js';
import type { FrameRange, Video } from '../video/read.js';
import { exifFocalLength } from './exif.js';
import { quickTimeFocalLength } from './quicktime.js';

/** The lens that a video's metadata names. */
export interface RecordedLens {
  /** The 35 mm-equivalent focal length. */
  millimetres: number;
  /** The view across the picture's longer side. */
  degrees: number;
}

const SAMPLED_PICTURES = 5;

/** Undefined if the metadata is absent, broken or absurd, or if the pictures in `range` name different lenses. */
export async function readLens(video: Video, range: FrameRange, warn: Warn): Promise<RecordedLens | undefined> {
  const named = await focalLengthsIn(video, range).catch(() => []);
  const [millimetres, other] = new Set(named.filter((value) => value !== undefined));
  if (millimetres === undefined) return undefined;
  if (other !== undefined) {
    warn(
      `The pictures in ${video.path} name lenses of both ${millimetres} and ${other} mm, so neither is used. Keep one zoom throughout.`,
    );
    return undefined;
  }
  const degrees = viewOfEquivalent(millimetres, video);
  return isPlausibleView(degrees) ? { millimetres, degrees } : undefined;
}

async function focalLengthsIn({ path, source }: Video, { start, end }: FrameRange): Promise<(number | undefined)[]> {
  if (source?.kind !== 'folder') return [await quickTimeFocalLength(path, source?.stream ?? 0)];
  const names = spread(source.names.slice(start, end), SAMPLED_PICTURES);
  return Promise.all(names.map((name) => exifFocalLength(join(path, name))));
}
