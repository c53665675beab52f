import { describe, expect, it, vi } from 'vitest';
import { backtrack } from '../../src/numerics/line-search.js';

/** The energy x^2 along a step from x = 1, where its slope is 2 step. */
const along =
  (step: number) =>
  (length: number): { energy: number } => ({ energy: (1 + length * step) ** 2 });

describe('backtracking', () => {
  it.each([
    [-1, 1],
    // The whole step ends as high as it began.
    [-2, 0.5],
    [-8, 0.125],
  ])('takes of a step of %d the share %d', (step, length) => {
    expect(backtrack(1, 2 * step, along(step))).toEqual({ trial: { energy: 0 }, length });
  });

  it('gives up uphill, and where the energy is not a number', () => {
    expect(backtrack(1, -2, along(1))).toBeUndefined();
    expect(backtrack(1, -2, along(NaN))).toBeUndefined();
  });

  it('keeps a good first try, and starts from the whole step after a poor one', () => {
    const tryLength = vi.fn(along(-1));
    expect(backtrack(1, -2, tryLength, () => ({ energy: 0.5 }))).toEqual({ trial: { energy: 0.5 }, length: 1 });
    expect(tryLength).not.toHaveBeenCalled();
    expect(backtrack(1, -2, tryLength, () => ({ energy: 2 }))).toEqual({ trial: { energy: 0 }, length: 1 });
  });
});
