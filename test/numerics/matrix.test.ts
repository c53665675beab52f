import { describe, expect, it } from 'vitest';
import {
  NotPositiveDefiniteError,
  solveSymmetric,
  symmetricEigen,
  whitening,
} from '../../src/numerics/decompositions.js';
import {
  fromRows,
  matrixOf,
  multiply,
  quadraticForm,
  reshape,
  scaleColumns,
  scaleRows,
  symmetricProduct,
  transpose,
  times,
  transposedMultiply,
  transposedTimes,
} from '../../src/numerics/matrix.js';
import { ResidentMatrix } from '../../src/numerics/resident-matrix.js';
import { takeSines } from '../../src/numerics/sines.js';
import { Svd3 } from '../../src/numerics/svd3.js';
import { turnToRotation } from '../../src/numerics/mat3.js';
import { range, sum } from '../../src/numerics/statistics.js';
import { randomMatrix, relativeError } from '../checks.js';
import { forRandom } from '../geometry/solids.js';

describe('dense matrices', () => {
  it('gives the same products from resident matrices that take turns, of any size', () =>
    forRandom(20, (random) => {
      const size = 1 + random.index(9);
      const matrices = range(2).map(() => randomMatrix(random, size * (1 + random.index(20)), 1 + random.index(13)));
      const residents = matrices.map((matrix) => new ResidentMatrix(matrix));
      for (const turn of [0, 1, 1, 0]) {
        const [A, resident] = [matrices[turn], residents[turn]];
        const [x, y] = [random.normals(A.columns), random.normals(A.rows)];
        const D = matrixOf(A.rows, A.rows, (i, j) => (Math.floor(i / size) === Math.floor(j / size) ? y[i] * y[j] : 0));
        const blockAt = (n: number) => matrixOf(size, size, (i, j) => y[n * size + i] * y[n * size + j]).data;
        const wanted = transposedMultiply(A, multiply(D, A));
        expect(relativeError(resident.times(x), times(A, x))).toBeLessThan(1e-12);
        expect(relativeError(resident.sandwich(size, blockAt).data, wanted.data)).toBeLessThan(1e-12);
        expect(relativeError(resident.transposedTimes(y), transposedTimes(A, y))).toBeLessThan(1e-12);
      }
    }));

  it('multiplies as the definition does, at sizes that do not fill the tiles', () =>
    forRandom(40, (random) => {
      const [rows, depth, columns] = range(3).map(() => 1 + random.index(80));
      const [a, b] = [randomMatrix(random, rows, depth), randomMatrix(random, depth, columns)];
      const wanted = matrixOf(rows, columns, (i, j) =>
        sum(range(depth).map((k) => a.data[i * depth + k] * b.data[k * columns + j])),
      );
      expect(relativeError(multiply(a, b).data, wanted.data)).toBeLessThan(1e-13);
      expect(relativeError(transposedMultiply(transpose(a), b).data, wanted.data)).toBeLessThan(1e-13);
    }));

  it('multiplies tall matrices, which go to the kernel in parts, and symmetric products by halves', () =>
    forRandom(6, (random) => {
      const a = randomMatrix(random, 300 + random.index(900), 1 + random.index(150));
      const [x, y] = [random.normals(a.columns), random.normals(a.rows)];
      const b = scaleRows(a, y);
      const product = symmetricProduct(a, b);
      expect(relativeError(multiply(a, reshape(x, 1)).data, times(a, x))).toBeLessThan(1e-13);
      expect(relativeError(product.data, transposedMultiply(a, b).data)).toBeLessThan(1e-13);
      expect(relativeError(times(product, x), transposedTimes(a, times(b, x)))).toBeLessThan(1e-12);
      expect(quadraticForm(product, x) / sum(times(product, x).map((value, i) => value * x[i]))).toBeCloseTo(1, 10);
    }));

  it('solves, diagonalises and whitens symmetric matrices', () =>
    forRandom(20, (random) => {
      const size = 1 + random.index(40);
      const factor = randomMatrix(random, 2 * size + 2, size);
      const A = transposedMultiply(factor, factor);
      const X = randomMatrix(random, size, 1 + random.index(7));
      expect(relativeError(solveSymmetric(A, multiply(A, X)).data, X.data)).toBeLessThan(1e-10);
      const { values, vectors } = symmetricEigen(A);
      expect([...values]).toEqual([...values].sort((a, b) => b - a));
      expect(relativeError(multiply(A, vectors).data, scaleColumns(vectors, values).data)).toBeLessThan(1e-10);
      const P = whitening(A, 1e-14);
      expect(
        relativeError(transposedMultiply(P, multiply(A, P)).data, matrixOf(size, size, (i, j) => Number(i === j)).data),
      ).toBeLessThan(1e-9);
    }));

  it('refuses an indefinite matrix', () => {
    expect(() =>
      solveSymmetric(
        fromRows([
          [1, 2],
          [2, 1],
        ]),
        fromRows([[1], [1]]),
      ),
    ).toThrow(NotPositiveDefiniteError);
  });
});

it('takes sines and cosines to rounding, of any number of angles', () =>
  forRandom(10, (random) => {
    const angles = random.normals(1 + random.index(5000), 20);
    const [sines, cosines] = [angles.slice(), angles.slice()];
    takeSines(sines, cosines);
    expect(relativeError(sines, angles.map(Math.sin))).toBeLessThan(1e-14);
    expect(relativeError(cosines, angles.map(Math.cos))).toBeLessThan(1e-14);
  }));

it('finds the nearest rotation, of crushed and mirrored matrices too', () =>
  forRandom(200, (random) => {
    const F = random.normals(9, 10 ** random.uniform(-2, 0.5)).map((x, i) => x + Number(i % 4 === 0));
    const svd = new Svd3();
    svd.decompose(F);
    turnToRotation(F);
    expect(relativeError(F, transposedMultiply(reshape(svd.u, 3), reshape(svd.v, 3)).data)).toBeLessThan(1e-8);
  }));
