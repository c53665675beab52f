import { centroidOf } from '../../geometry/rigid-fit.js';
import { difference } from '../../numerics/vector.js';

/** Of the body's size. No first frame shrinks a body to this, and at most one reading can come within it. */
const MOST_CHANGE = 0.5;

/** Whether a first state is displacements from `rest`, and not positions. Undefined if it is far from rest either way. */
export function isDisplacement(state: Float64Array, rest: Float64Array): boolean | undefined {
  const limit = MOST_CHANGE * extentOf(rest);
  if (extentOf(state) < limit) return true;
  return extentOf(difference(state, rest)) < limit ? false : undefined;
}

/** The root of the summed squared distances from the points' mean, which no shift changes. */
function extentOf(points: Float64Array): number {
  const middle = centroidOf(points, new Float64Array(points.length / 3).fill(1));
  return Math.sqrt(points.reduce((total, value, i) => total + (value - middle[i % 3]) ** 2, 0));
}
