import { times, zeros, type Matrix } from '../numerics/matrix.js';
import type { Vec3 } from '../numerics/vec3.js';

/** A smooth factor on Young's modulus: exp of the blend of `logs`, by Gaussians of one width about the centres. */
export interface StiffnessField {
  centers: Vec3[];
  width: number;
  logs: number[];
}

/** Each centre's share at each point, as one row for each point. A row sums to 1. */
export function blendWeights({ centers, width }: Omit<StiffnessField, 'logs'>, points: Float64Array): Matrix {
  const weights = zeros(points.length / 3, centers.length);
  const { data, columns } = weights;
  const places = Float64Array.from(centers.flat());
  for (let point = 0, row = 0; point < weights.rows; point++, row += columns) {
    let largest = -Infinity;
    for (let j = 0; j < columns; j++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) squared += (points[3 * point + axis] - places[3 * j + axis]) ** 2;
      data[row + j] = -squared / (2 * width * width);
      largest = Math.max(largest, data[row + j]);
    }
    // Taking the largest off keeps the sum from vanishing far from every centre.
    let total = 0;
    for (let at = row; at < row + columns; at++) total += data[at] = Math.exp(data[at] - largest);
    for (let at = row; at < row + columns; at++) data[at] /= total;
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
