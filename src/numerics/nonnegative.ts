import { solveSymmetricVector } from './decompositions.js';
import { rowOf, zeros, type Matrix } from './matrix.js';
import { ResidentMatrix } from './resident-matrix.js';
import { addScaled, innerProduct, norm } from './vector.js';

/**
 * A few of the candidates (rows), with positive weights, whose sum is near the target. Each round adds the row best
 * aligned with the residual and solves again, by Lawson and Hanson's non-negative least squares.
 *
 * @param tolerance the share of the target's length that may remain
 */
export function sparseNonNegativeFit(
  candidates: Matrix,
  target: Float64Array,
  most: number,
  tolerance: number,
): { chosen: number[]; weights: number[] } {
  const lengths = Float64Array.from({ length: candidates.rows }, (_, i) => norm(rowOf(candidates, i)) || 1);
  const resident = new ResidentMatrix(candidates);
  const alignments = resident.times(target);
  /** For each chosen row, its products with all rows. */
  const products = new Map<number, Float64Array>();
  let chosen: number[] = [];
  let weights: number[] = [];
  const goal = tolerance ** 2 * innerProduct(target, target);
  let residual = innerProduct(target, target);

  // A row may be dropped again, so there can be more rounds than rows kept.
  for (let round = 0; round < 3 * most && chosen.length < most && residual > goal; round++) {
    const scores = alignments.slice();
    chosen.forEach((row, i) => addScaled(scores, -weights[i], products.get(row) as Float64Array));
    const best = scores.reduce((top, score, row) => (score / lengths[row] > scores[top] / lengths[top] ? row : top), 0);
    if (!(scores[best] > 0) || chosen.includes(best)) break;
    products.set(best, resident.times(rowOf(candidates, best)));
    chosen.push(best);
    weights.push(0);

    for (;;) {
      const gram = zeros(chosen.length, chosen.length);
      for (let i = 0; i < chosen.length; i++) {
        const row = products.get(chosen[i]) as Float64Array;
        for (let j = i; j < chosen.length; j++)
          gram.data[i * chosen.length + j] = row[chosen[j]] / (lengths[chosen[i]] * lengths[chosen[j]]);
      }
      const solved = solveSymmetricVector(
        gram,
        Float64Array.from(chosen, (row) => alignments[row] / lengths[row]),
        1e-12,
      );
      const free = chosen.map((row, i) => solved[i] / lengths[row]);
      // Go toward the unconstrained answer until a weight reaches zero.
      const reaches = free.map((weight, i) => (weight > 0 ? Infinity : weights[i] / (weights[i] - weight) || 0));
      const step = Math.min(1, ...reaches);
      weights = weights.map((weight, i) => weight + step * (free[i] - weight)).filter((_, i) => reaches[i] > step);
      chosen = chosen.filter((_, i) => reaches[i] > step);
      if (step === 1 || chosen.length === 0) break;
    }
    residual =
      innerProduct(target, target) -
      innerProduct(
        weights,
        chosen.map((row) => alignments[row]),
      );
  }
  return { chosen, weights };
}
