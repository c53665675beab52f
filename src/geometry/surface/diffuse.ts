import { BlockMatrix, blockOffset, patternOf } from '../../numerics/block-matrix.js';
import { SparseCholesky } from '../../numerics/sparse-cholesky.js';
import { cross, dot, length, pointAt, subtract } from '../../numerics/vec3.js';
import { clamp } from '../../numerics/statistics.js';
import type { Surface } from '../mesh.js';

/** Positive cotangents keep the result within the range of the values, and bounded ones tame slivers. */
const LEAST_COTANGENT = 0.01;
const GREATEST_COTANGENT = 100;

/**
 * Spreads three values a vertex over a surface: (diag(weights) + smoothing L) x = sums, with the cotangent Laplacian L.
 * @param weights positive, for each vertex
 * @param sums the values, times their weights
 */
export function diffuse(
  { positions, triangles }: Surface,
  weights: Float64Array,
  sums: Float64Array,
  smoothing: number,
): Float64Array {
  const pattern = patternOf(weights.length, triangles, 3);
  const matrix = new BlockMatrix(pattern);
  const addTo = (row: number, column: number, value: number): void => {
    const block = blockOffset(pattern, row, column);
    for (let axis = 0; axis < 3; axis++) matrix.values[block + 4 * axis] += value;
  };
  triangles.forEach((apex, corner) => {
    const ends = [1, 2].map((step) => triangles[corner - (corner % 3) + ((corner + step) % 3)]);
    const [u, v] = ends.map((end) => subtract(pointAt(positions, end), pointAt(positions, apex)));
    const weight = (smoothing / 2) * clamp(dot(u, v) / length(cross(u, v)) || 0, LEAST_COTANGENT, GREATEST_COTANGENT);
    for (const row of ends) for (const column of ends) addTo(row, column, row === column ? weight : -weight);
  });
  matrix.addDiagonal(weights, 1);
  const solver = new SparseCholesky(pattern, positions);
  solver.factor(matrix);
  return solver.solve(sums.slice());
}
