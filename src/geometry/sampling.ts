import type { Random } from '../numerics/random.js';
import { range, sum } from '../numerics/statistics.js';

/**
 * `count` of the candidates, each the farthest from those before it, starting with the first.
 * @param positions `dimensions` numbers for each point
 */
export function farthestPoints(
  positions: Float64Array,
  candidates: number[],
  count: number,
  dimensions: number = 3,
): number[] {
  const nearest = new Float64Array(candidates.length).fill(Infinity);
  const chosen: number[] = [];
  for (let next = 0; chosen.length < Math.min(count, candidates.length);) {
    const point = candidates[next];
    chosen.push(point);
    const from = dimensions * point;
    let farthest = -1;
    for (let i = 0; i < candidates.length; i++) {
      const to = dimensions * candidates[i];
      let squared = 0;
      // One axis is usually enough to show that an earlier point is nearer.
      for (let axis = 0; axis < dimensions && squared < nearest[i]; axis++) {
        const gap = positions[to + axis] - positions[from + axis];
        squared += gap * gap;
      }
      if (squared < nearest[i]) nearest[i] = squared;
      if (nearest[i] <= farthest) continue;
      farthest = nearest[i];
      next = i;
    }
  }
  return chosen;
}

/** x, y, z of the chosen points. */
export function selectPoints(positions: Float64Array, chosen: ArrayLike<number>): Float64Array {
  const points = new Float64Array(3 * chosen.length);
  for (let i = 0; i < chosen.length; i++)
    for (let axis = 0; axis < 3; axis++) points[3 * i + axis] = positions[3 * chosen[i] + axis];
  return points;
}

/** All the items, or one at random from each of `count` runs of equal weight. */
export function sampleByWeight(
  weights: Float64Array,
  count: number,
  random: Random,
): { chosen: number[]; weights: Float64Array } {
  if (count >= weights.length) return { chosen: range(weights.length), weights };
  const share = sum(weights) / count;
  let item = 0;
  let passed = weights[0];
  const chosen = range(count).map((run) => {
    const goal = (run + random.uniform()) * share;
    while (passed < goal && item < weights.length - 1) passed += weights[++item];
    return item;
  });
  return { chosen, weights: new Float64Array(count).fill(share) };
}
