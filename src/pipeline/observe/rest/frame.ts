import { rowOf, transpose } from '../../../numerics/matrix.js';
import { leastBy, mean, quantile, range } from '../../../numerics/statistics.js';
import { difference, norm } from '../../../numerics/vector.js';
import { pixelDistance, type Pixel, type Rectangle } from '../../../vision/image.js';
import type { Track } from '../../../vision/tracking/track.js';
import { findFreeVibration, trackPositions } from '../free-vibration.js';

/** The frames that tell whether a clip starts in motion. */
export const OPENING_FRAMES = 4;
/** Speeds in pixels a frame: above the first the object moves, and below the second it is still. */
const MOVING_SPEED = 0.5;
const STILL_SPEED = 0.2;
const FEWEST_STILL_FRAMES = 6;

/** @param tracks over the opening frames */
export function startsInMotion(tracks: Track[]): boolean {
  const speeds = tracks.flatMap(({ sightings: [first, ...others] }) =>
    first && others[0]
      ? [Math.max(...others.map((later, i) => (later ? pixelDistance(first, later) / (i + 1) : 0)))]
      : [],
  );
  return quantile(speeds, 0.75) > MOVING_SPEED;
}

/**
 * Where a clip that starts in motion is at rest: the frame nearest to the middle of its swing, or else the middle of
 * its longest stillness. Undefined if it has neither.
 * @param allowed the frames that may be chosen
 */
export function chooseRestFrame(
  tracks: Track[],
  times: Float64Array,
  allowed: number[] = range(times.length),
): number | undefined {
  if (tracks.length === 0) return undefined;
  const positions = trackPositions(tracks);
  const apart = (a: Float64Array, b: Float64Array): number => norm(difference(a, b)) / Math.sqrt(positions.columns / 2);
  const frames = range(positions.rows);
  const speeds = frames.map((frame) => apart(rowOf(positions, frame), rowOf(positions, frame === 0 ? 1 : frame - 1)));

  const vibration = findFreeVibration(tracks, times);
  if (vibration) {
    const columns = transpose(positions);
    const middle = Float64Array.from(range(columns.rows), (i) =>
      mean(rowOf(columns, i).subarray((vibration.start + vibration.end) >> 1, vibration.end)),
    );
    // Speed counts a little, for its motion blur.
    const cost = (frame: number): number => apart(rowOf(positions, frame), middle) + speeds[frame] / 4;
    return leastBy(allowed, cost);
  }
  let longest = { end: 0, length: 0 };
  let length = 0;
  for (const frame of frames) {
    length = speeds[frame] < STILL_SPEED ? length + 1 : 0;
    if (length > longest.length) longest = { end: frame, length };
  }
  const still = allowed.filter((frame) => frame <= longest.end && frame > longest.end - longest.length);
  if (longest.length < FEWEST_STILL_FRAMES || still.length === 0) return undefined;
  return leastBy(still, (frame) => Math.abs(frame - longest.end + (longest.length >> 1)));
}

/** Where the tracked points are in a frame, and a box of the first frame widened by how far they have gone. */
export function hintsAt(
  frame: number,
  tracks: Track[],
  box: Rectangle | undefined,
): { points: Pixel[]; box?: Rectangle } {
  const moves = tracks.flatMap(({ sightings }) =>
    sightings[0] && sightings[frame] ? [{ from: sightings[0], to: sightings[frame] }] : [],
  );
  const points = moves.map(({ to }) => to);
  if (!box || moves.length === 0) return { points, box };
  const [xs, ys] = [moves.map(({ from, to }) => to.x - from.x), moves.map(({ from, to }) => to.y - from.y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return {
    points,
    box: {
      x: box.x + left,
      y: box.y + top,
      width: box.width + Math.max(...xs) - left,
      height: box.height + Math.max(...ys) - top,
    },
  };
}
