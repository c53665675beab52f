import { splitOffPose } from '../../src/geometry/rigid-fit.js';
import { sum } from '../../src/numerics/statistics.js';
import { difference, norm } from '../../src/numerics/vector.js';

/** The distance from the true vertices, hidden ones included, over the true displacement: 1 is standing still. */
export function shapeError(rest: Float64Array, shapes: Float64Array[], truth: Float64Array[]): number {
  return errorIn((shape) => difference(shape, rest), shapes, truth);
}

/**
 * The same, once each shape and each true one has lost its own best rigid fit to the rest shape: 1 is a rigid body.
 * A long fall would otherwise hide a wrong deformation.
 */
export function deformationError(rest: Float64Array, shapes: Float64Array[], truth: Float64Array[]): number {
  const weights = new Float64Array(rest.length / 3).fill(1);
  return errorIn((shape) => splitOffPose(rest, difference(shape, rest), weights).displacement, shapes, truth);
}

/** |part(shapes) - part(truth)| / |part(truth)|, over all frames together. */
function errorIn(part: (shape: Float64Array) => Float64Array, shapes: Float64Array[], truth: Float64Array[]): number {
  const wanted = truth.map(part);
  const misses = wanted.map((motion, frame) => difference(part(shapes[frame]), motion));
  return Math.sqrt(sum(misses.map((miss) => norm(miss) ** 2)) / sum(wanted.map((motion) => norm(motion) ** 2)));
}
