import { describe, expect, it } from 'vitest';
import { BandedMatrix } from '../../src/numerics/banded.js';
import { NotPositiveDefiniteError, solveSymmetric } from '../../src/numerics/decompositions.js';
import { fromRows, matrixOf, multiply, transpose } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { randomMatrix, relativeError } from '../checks.js';

describe('a banded matrix', () => {
  it.each([
    [1, 1, 1],
    [6, 1, 2],
    [20, 3, 1],
    [9, 7, 5],
    [2, 9, 8],
  ])('of %i blocks of %i solves for %i columns as a dense one does', (count, n, columns) => {
    const random = new Random(count);
    const blockOf = (i: number) => Math.floor(i / n);
    const L = matrixOf(count * n, count * n, (i, j) =>
      i === j ? 4 : j < i && blockOf(i) - blockOf(j) <= 2 ? random.uniform(-1, 1) : 0,
    );
    const dense = multiply(L, transpose(L));
    const band = new BandedMatrix(count, n);
    const [left, right] = [0, 1].map(() => Float64Array.from({ length: n }, () => random.uniform(1, 2)));
    for (let a = 0; a < count; a++) {
      for (let b = a; b < Math.min(count, a + 3); b++) {
        const entry = (i: number, j: number) => dense.data[(a * n + i) * dense.columns + b * n + j];
        band.add(
          a,
          b,
          matrixOf(n, n, (i, j) => entry(i, j) / 4),
        );
        band.add(
          a,
          b,
          matrixOf(n, n, (i, j) => (0.75 * entry(i, j)) / (left[i] * right[j])),
          left,
          right,
        );
      }
    }
    const B = randomMatrix(random, count * n, columns);
    expect(relativeError(band.solve(B).data, solveSymmetric(dense, B).data)).toBeLessThan(1e-12);
  });

  it.each([
    ['indefinite', 2],
    ['singular', 1],
    ['not a number', NaN],
  ])('is refused if it is %s', (_, coupling) => {
    const band = new BandedMatrix(2, 1);
    band.add(0, 0, fromRows([[1]]));
    band.add(1, 1, fromRows([[1]]));
    band.add(0, 1, fromRows([[coupling]]));
    expect(() => band.solve(fromRows([[1], [1]]))).toThrow(NotPositiveDefiniteError);
  });
});
