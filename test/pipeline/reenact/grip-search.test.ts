import { describe, expect, it } from 'vitest';
import { matrixOf } from '../../../src/numerics/matrix.js';
import { range } from '../../../src/numerics/statistics.js';
import { chooseGrips } from '../../../src/pipeline/reenact/grip-search.js';

describe('chooseGrips', () => {
  // Four unjoined parts with three modes each. Part 2 is moved far, and part 0 a little.
  const moved = Float64Array.from(range(12), (mode) => [0.1, 0, 1, 0][Math.floor(mode / 3)]);
  const problem = {
    stiffnesses: range(12).map(() => 1),
    sites: range(4).map((site) => matrixOf(3, 12, (axis, mode) => Number(mode === 3 * site + axis))),
    moves: [{ seconds: 1, state: moved, change: moved, visibility: matrixOf(12, 12, (i, j) => Number(i === j)) }],
    areApart: (a, b) => a !== b,
  };

  it('takes hold of what moves most first', () => {
    const [one, two] = chooseGrips(problem, [1], []);
    expect([one.sites, two.sites.sort()]).toEqual([[2], [0, 2]]);
    expect(two.error).toBeLessThan(1e-6 * one.error);
  });

  it('keeps a place where a fingertip was seen', () => {
    const choices = chooseGrips(problem, [1], [3]);
    expect(choices.map(({ sites }) => sites.sort())).toEqual([[3], [2, 3], [0, 2, 3]]);
  });
});
