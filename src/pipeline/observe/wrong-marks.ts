import type { Warn } from '../../errors.js';
import { displacedPoints } from '../../fem/point-potential.js';
import { pixelErrors } from '../../fields/reprojection.js';
import { median } from '../../numerics/statistics.js';
import type { Track } from '../../vision/tracking/track.js';
import type { CoarseFit } from '../lift/coarse-fit.js';
import type { Clip } from './clip.js';

/** A mark is wrong if the coarse fit misses it by this many pixels, and by this many times the median of its frame. */
const WRONG_PIXELS = 10;
const WRONG_RATIO = 8;

interface Miss {
  point: number;
  index: number;
  error: number;
}

/**
 * The user's marks that no elastic body could follow. That a fit misses one may be the tracker's fault, so it must be
 * missed by a fit to the marks alone too.
 */
export function wrongMarks(marks: Track[], coarse: CoarseFit, fitMarks: () => CoarseFit): Miss[] {
  const suspects = missesIn(coarse, marks);
  if (suspects.length === 0) return suspects;
  const confirmed = missesIn(fitMarks(), marks);
  return suspects.filter((miss) => confirmed.some(({ point, index }) => point === miss.point && index === miss.index));
}

function missesIn({ frames, anchors }: CoarseFit, marks: Track[]): Miss[] {
  return frames.flatMap(({ index, view, displacement }) => {
    const errors = pixelErrors(view, displacedPoints(anchors, displacement));
    const limit = Math.max(WRONG_PIXELS, WRONG_RATIO * median(errors));
    return view.observations.flatMap(({ point }, i) =>
      marks[point]?.sightings[index] && errors[i] > limit ? { point, index, error: errors[i] } : [],
    );
  });
}

/** The tracks without the wrong marks, each of which is reported. */
export function withoutMarks(clip: Clip, tracks: Track[], marks: Track[], wrong: Miss[], warn: Warn): Track[] {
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
