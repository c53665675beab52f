import { rowOf, times, zeros, type Matrix } from '../numerics/matrix.js';
import { sum } from '../numerics/statistics.js';
import { distance, pointAt, type Vec3 } from '../numerics/vec3.js';

/** A smooth factor on Young's modulus: exp of the blend of `logs`, by Gaussians of one width about the centres. */
export interface StiffnessField {
  centers: Vec3[];
  width: number;
  logs: number[];
}

/** Each centre's share at each point, as one row for each point. A row sums to 1. */
export function blendWeights({ centers, width }: Omit<StiffnessField, 'logs'>, points: Float64Array): Matrix {
  const weights = zeros(points.length / 3, centers.length);
  for (let point = 0; point < weights.rows; point++) {
    const position = pointAt(points, point);
    const exponents = centers.map((center) => -((distance(position, center) / width) ** 2) / 2);
    // Taking the largest off keeps the sum from vanishing far from every centre.
    const largest = Math.max(...exponents);
    const bells = exponents.map((exponent) => Math.exp(exponent - largest));
    const total = sum(bells);
    rowOf(weights, point).set(bells.map((bell) => bell / total));
  }
  return weights;
}

/** The factor on the modulus at each point. */
export function stiffnessFactors(field: StiffnessField | undefined, points: Float64Array): Float64Array {
  return field
    ? times(blendWeights(field, points), field.logs).map(Math.exp)
    : new Float64Array(points.length / 3).fill(1);
}

/** Energy is linear in the modulus, so a stiffer sample of the body counts as a larger one. */
export function stiffenedVolumes(
  field: StiffnessField | undefined,
  points: Float64Array,
  volumes: Float64Array,
): Float64Array {
  return field ? stiffnessFactors(field, points).map((factor, i) => factor * volumes[i]) : volumes;
}
