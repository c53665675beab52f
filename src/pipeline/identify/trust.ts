import { measure } from '../../fields/measurements.js';
import { clamp, median, sum } from '../../numerics/statistics.js';
import { difference } from '../../numerics/vector.js';
import type { Seen } from './footage.js';

/**
 * The physics' residual over the coarse fit's: up to the first it is the tracks' own error, and from the second its own.
 * Where tracks are few, the coarse fit follows about half of their error.
 */
const RESIDUAL_RATIO = { sound: 2.2, wrong: 4 };
/**
 * Where there is little but an outline, the coarse fit follows all of the noise. So what the physics leaves in a typical
 * frame counts as noise too, up to this many deviations.
 */
const MOST_NOISE = 0.7;
/** Frames on each side. */
const WINDOW = 2;

/**
 * How far each frame's explanation can be trusted, from 0 to 1. The coarse fit may push on every point, so what even it
 * leaves is noise. Physics that leaves much more lacks a touch, and makes up for it with motion in depth.
 * @param explained the points' displacements in each frame
 */
export function trustIn(explained: Float64Array[], { measurements, displacements }: Seen): number[] {
  const [own, least] = [explained, displacements].map((moves) =>
    measurements.map((frame, t) => sum(difference(measure(frame, moves[t]), frame.targets).map(Math.abs))),
  );
  const expected = measurements.map(({ deviations }) => sum(deviations));
  const typical = median(own.flatMap((residual, t) => (expected[t] > 0 ? [residual / expected[t]] : [])));
  const noise = least.map((residual, t) => Math.max(residual, Math.min(MOST_NOISE, typical) * expected[t]));
  const { sound, wrong } = RESIDUAL_RATIO;
  return own.map((_, t) => {
    const about = (residuals: number[]): number => sum(residuals.slice(Math.max(0, t - WINDOW), t + WINDOW + 1));
    return clamp((wrong - about(own) / about(noise)) / (wrong - sound), 0, 1) || 0;
  });
}
