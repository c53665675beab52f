import type { Warn } from '../../errors.js';
import { displacedPoints } from '../../fem/point-potential.js';
import { pixelErrors } from '../../fields/reprojection.js';
import type { Observation } from '../../fields/view.js';
import { embedPoints } from '../../geometry/queries/embedding.js';
import { farthestPoints, selectPoints } from '../../geometry/sampling.js';
import { median, range } from '../../numerics/statistics.js';
import { Guide } from '../../vision/guided/guide.js';
import { OutlineFinder } from '../../vision/guided/outline.js';
import { Palette } from '../../vision/guided/palette.js';
import { Rematcher } from '../../vision/guided/rematcher.js';
import { loadOpenCv } from '../../vision/opencv.js';
import type { Track } from '../../vision/tracking/track.js';
import type { CoarseFit } from '../lift/coarse-fit.js';
import type { Progress } from '../reporter.js';
import { clipFrames, frameAt, framesBackFrom, type Clip } from './clip.js';
import type { RestShape } from './rest/shape.js';
import { withNames } from './tracks.js';

/** Where the object's outline was seen: for each frame, edges that number the points. */
export interface Outline {
  points: Float64Array;
  edges: Observation[][];
}

const OUTLINE_POINTS = 600;
/** In pixels. An inflated silhouette is the wrong shape once it turns, so its outline is trusted less. */
const OUTLINE_DEVIATION = { mesh: 1, silhouette: 3 };
/** The points that may be added, as a share of those there are. */
const ADDED_SHARE = 0.3;
/** A mark is wrong if the coarse fit misses it by this many pixels, and by this many times the median of its frame. */
const WRONG_PIXELS = 10;
const WRONG_RATIO = 8;

/** Goes through the clip again with the coarse fit's shapes as a guide, for better tracks and for the outline. */
export async function trackWithGuide(
  clip: Clip,
  rest: RestShape,
  tracks: Track[],
  coarse: CoarseFit,
  progress: Progress,
): Promise<{ tracks: Track[]; outline: Outline }> {
  const { surface, camera } = rest;
  const image = await frameAt(clip, rest.frame);
  const guide = new Guide(camera, surface);
  const palette = new Palette(image, rest.mask);
  const vertices = farthestPoints(surface.positions, [...new Set(surface.triangles)], OUTLINE_POINTS);
  const finder = new OutlineFinder(vertices, palette, image, guide, OUTLINE_DEVIATION[rest.source]);
  const rematcher = new Rematcher(
    await loadOpenCv(),
    tracks,
    { ...rest, image, guide },
    palette,
    Math.floor(ADDED_SHARE * tracks.length),
  );

  const carried = { points: surface.positions, embedding: embedPoints(coarse.volume, surface.positions) };
  const shapes = new Map(coarse.frames.map(({ index, displacement }) => [index, displacement]));
  const edges = range(clip.frameCount).map((): Observation[] => []);
  let done = 0;
  for (const direction of rest.frame > 0 ? [1, -1] : [1]) {
    let frame = rest.frame;
    for await (const picture of direction > 0 ? clipFrames(clip, frame) : framesBackFrom(clip, frame)) {
      const u = shapes.get(frame);
      if (u && frame !== rest.frame) {
        const moved = new Guide(camera, { ...surface, positions: displacedPoints(carried, u) });
        rematcher.visit(frame, picture, moved);
        edges[frame] = finder.find(picture, moved);
      }
      frame += direction;
      progress(Math.min(1, ++done / clip.frameCount));
    }
  }
  return { tracks: withNames(rematcher.tracks), outline: { points: selectPoints(surface.positions, vertices), edges } };
}

/** The tracks without the user's marks that disagree with everything else, each of which is reported. */
export function withoutWrongMarks(clip: Clip, tracks: Track[], marks: Track[], coarse: CoarseFit, warn: Warn): Track[] {
  const wrong = coarse.frames.flatMap(({ index, view, displacement }) => {
    const errors = pixelErrors(view, displacedPoints(coarse.anchors, displacement));
    const limit = Math.max(WRONG_PIXELS, WRONG_RATIO * median(errors));
    return view.observations.flatMap(({ point }, i) =>
      marks[point]?.sightings[index] && errors[i] > limit ? { point, index, error: errors[i] } : [],
    );
  });
  if (wrong.length === 0) return tracks;
  const scale = clip.video.width / clip.size.width;
  const list = wrong
    .slice(0, 10)
    .map(
      ({ point, index, error }) =>
        `"${marks[point].name}" in frame ${clip.range.start + index} (${Math.round(scale * error)} px)`,
    );
  warn(
    `These marks disagree with everything around them, and are left out: ${list.join(', ')}${wrong.length > list.length ? `, and ${wrong.length - list.length} more` : ''}. Check them.`,
  );
  return tracks.map((track, point) => {
    const sightings = [...track.sightings];
    for (const { index } of wrong.filter((mark) => mark.point === point)) {
      // What was carried on from a wrong mark is wrong too.
      const next = marks[point].sightings.findIndex((mark, frame) => mark && frame > index);
      sightings.fill(undefined, index, next < 0 ? undefined : next);
    }
    return { ...track, sightings };
  });
}
