import { describe, expect, it } from 'vitest';
import { BandedMatrix } from '../../src/numerics/banded.js';
import { NotPositiveDefiniteError, solveSymmetricVector } from '../../src/numerics/decompositions.js';
import { matrixOf, multiply, transpose } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { innerProduct } from '../../src/numerics/vector.js';
import { relativeError } from '../checks.js';

describe('a banded matrix', () => {
  it.each([
    [1, 0],
    [6, 0],
    [20, 1],
    [30, 7],
    [5, 9],
  ])('of size %i and reach %i solves as a dense one does', (size, reach) => {
    const random = new Random(size);
    const L = matrixOf(size, size, (i, j) => (i === j ? 2 : j < i && i - j <= reach ? random.uniform(-1, 1) : 0));
    const dense = multiply(L, transpose(L));
    const band = new BandedMatrix(size, reach);
    for (let i = 0; i < size; i++)
      for (let j = Math.max(0, i - reach); j <= i; j++)
        for (const share of [0.25, 0.75]) band.add(i, j, share * dense.data[i * size + j]);
    band.factor();
    const b = random.normals(size);
    const wanted = solveSymmetricVector(dense, b);
    const halfway = band.forward(b.slice());
    // A Schur complement takes b^T A^-1 b from the forward half alone.
    expect(innerProduct(halfway, halfway)).toBeCloseTo(innerProduct(b, wanted), 10);
    expect(relativeError(band.backward(halfway), wanted)).toBeLessThan(1e-12);
  });

  it.each([
    ['indefinite', 2],
    ['singular', 1],
    ['not a number', NaN],
  ])('is refused if it is %s', (_, coupling) => {
    const band = new BandedMatrix(2, 1);
    band.add(0, 0, 1);
    band.add(1, 1, 1);
    band.add(1, 0, coupling);
    expect(() => band.factor()).toThrow(NotPositiveDefiniteError);
  });
});
