import { EigenvalueDecomposition, Matrix as LibraryMatrix } from 'ml-matrix';
import { sharedWorkspace } from './kernels.js';
import { diagonalMatrix, matrixOf, reshape, trace, zeros, type Matrix } from './matrix.js';
import { range } from './statistics.js';

export class NotPositiveDefiniteError extends Error {
  constructor() {
    super('The matrix is not positive definite.');
  }
}

/**
 * Solves (A + ridge m I) X = B, where A is symmetric and positive semi-definite and m is the mean of its diagonal.
 * Only the upper triangle of A is read.
 */
export function solveSymmetric(A: Matrix, B: Matrix, ridge: number = 0): Matrix {
  const size = A.rows;
  const width = size + B.columns;
  const { heap, kernels } = sharedWorkspace.reserve(size * (width + B.columns));
  const shift = (ridge * trace(A)) / size;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) heap[i * width + j] = A.data[i * size + j];
    for (let j = 0; j < B.columns; j++) heap[i * width + size + j] = B.data[i * B.columns + j];
    heap[i * width + i] += shift;
  }
  // Factoring the panel [A B] leaves [U, U^-T B].
  if (!kernels.factorPanel(0, size, width)) throw new NotPositiveDefiniteError();
  const X = zeros(size, B.columns);
  const solved = size * width;
  for (let i = size - 1; i >= 0; i--) {
    const [x, later] = [solved + i * B.columns, size - i - 1];
    heap.copyWithin(x, i * width + size, (i + 1) * width);
    const row = 8 * (i * width + i + 1);
    if (B.columns === 1) kernels.times(1, later, -1, row, 0, 8 * (x + 1), 8 * x);
    else kernels.transposedTimes(later, B.columns, -1, 8 * (x + B.columns), 8 * B.columns, row, 8 * x);
    for (let j = 0; j < B.columns; j++) X.data[i * B.columns + j] = heap[x + j] /= heap[i * width + i];
  }
  return X;
}

/** `solveSymmetric`, for one right-hand side. */
export function solveSymmetricVector(A: Matrix, b: Float64Array, ridge: number = 0): Float64Array {
  return solveSymmetric(A, reshape(b, 1), ridge).data;
}

/** The inverse of a symmetric positive definite matrix. */
export function invertSymmetric(A: Matrix, ridge: number = 0): Matrix {
  return solveSymmetric(A, diagonalMatrix(new Float64Array(A.rows).fill(1)), ridge);
}

/** The eigenvalues of a small symmetric matrix from the largest down, and its eigenvectors as columns. */
export function symmetricEigen({ rows, data }: Matrix): { values: Float64Array; vectors: Matrix } {
  const symmetric = range(rows).map((i) => range(rows).map((j) => (data[i * rows + j] + data[j * rows + i]) / 2));
  const solved = new EigenvalueDecomposition(new LibraryMatrix(symmetric), { assumeSymmetric: true });
  const values = solved.realEigenvalues;
  const vectors = solved.eigenvectorMatrix;
  const order = range(rows).sort((a, b) => values[b] - values[a]);
  return {
    values: Float64Array.from(order, (j) => values[j]),
    vectors: matrixOf(rows, rows, (i, j) => vectors.get(i, order[j])),
  };
}

/**
 * P with P^T A P = I, for a symmetric positive semi-definite A. Eigenvalues are first raised by `floor` times the
 * largest, so that directions which A hardly sees are not blown up.
 */
export function whitening(A: Matrix, floor: number): Matrix {
  const { values, vectors } = symmetricEigen(A);
  const least = floor * values[0] || 1;
  return matrixOf(A.rows, A.rows, (i, j) => vectors.data[i * A.rows + j] / Math.sqrt(Math.max(0, values[j]) + least));
}
