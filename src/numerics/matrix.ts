import { sharedWorkspace } from './kernels.js';

/** A dense matrix, by rows. */
export interface Matrix {
  rows: number;
  columns: number;
  data: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

export function matrixOf(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  const matrix = zeros(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = entry(i, j);
  return matrix;
}

export function identity(rows: number, columns: number = rows): Matrix {
  return matrixOf(rows, columns, (i, j) => Number(i === j));
}

export function diagonalMatrix(entries: ArrayLike<number>): Matrix {
  const matrix = zeros(entries.length, entries.length);
  for (let i = 0; i < entries.length; i++) matrix.data[i * (entries.length + 1)] = entries[i];
  return matrix;
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const matrix = zeros(rows.length, rows[0].length);
  rows.forEach((row, i) => matrix.data.set(row, i * matrix.columns));
  return matrix;
}

export function fromColumns(columns: readonly Float64Array[]): Matrix {
  const matrix = zeros(columns[0].length, columns.length);
  const { data } = matrix;
  columns.forEach((column, j) => {
    for (let i = 0; i < column.length; i++) data[i * columns.length + j] = column[i];
  });
  return matrix;
}

/** The same numbers, shared, in rows of another length. */
export function reshape(data: Float64Array, columns: number): Matrix {
  return { rows: data.length / columns, columns, data };
}

/** A view of one row. */
export function rowOf(matrix: Matrix, row: number): Float64Array {
  return matrix.data.subarray(row * matrix.columns, (row + 1) * matrix.columns);
}

/** Copies of the columns. */
export function columnsOf(matrix: Matrix): Float64Array[] {
  const rows = transpose(matrix);
  return Array.from({ length: rows.rows }, (_, i) => rowOf(rows, i));
}

export function selectRows(matrix: Matrix, rows: readonly number[]): Matrix {
  return fromRows(rows.map((row) => rowOf(matrix, row)));
}

/** A copy of the columns from `start` up to `end`, or as many as there are. */
export function sliceColumns({ rows, columns, data }: Matrix, start: number, end: number = columns): Matrix {
  const result = zeros(rows, Math.min(end, columns) - start);
  for (let i = 0, at = 0; i < rows; i++)
    for (let j = 0; j < result.columns; j++) result.data[at++] = data[i * columns + start + j];
  return result;
}

/** [A B] */
export function joinColumns(a: Matrix, b: Matrix): Matrix {
  const result = zeros(a.rows, a.columns + b.columns);
  for (let i = 0, at = 0; i < a.rows; i++) {
    for (let j = 0; j < a.columns; j++) result.data[at++] = a.data[i * a.columns + j];
    for (let j = 0; j < b.columns; j++) result.data[at++] = b.data[i * b.columns + j];
  }
  return result;
}

/** The matrices one below the other. */
export function stackRows(parts: readonly Matrix[]): Matrix {
  const result = zeros(
    parts.reduce((rows, part) => rows + part.rows, 0),
    parts[0].columns,
  );
  let at = 0;
  for (const { data } of parts) {
    result.data.set(data, at);
    at += data.length;
  }
  return result;
}

export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j];
  return result;
}

/** diag(factors) A */
export function scaleRows({ rows, columns, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const result = zeros(rows, columns);
  for (let i = 0; i < rows; i++)
    for (let at = i * columns; at < (i + 1) * columns; at++) result.data[at] = factors[i] * data[at];
  return result;
}

/** A diag(factors) */
export function scaleColumns({ rows, columns, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const result = zeros(rows, columns);
  for (let row = 0; row < data.length; row += columns)
    for (let j = 0; j < columns; j++) result.data[row + j] = factors[j] * data[row + j];
  return result;
}

export function trace({ rows, columns, data }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < rows; i++) sum += data[i * columns + i];
  return sum;
}

/** A x. Four rows go together, which loads x a quarter as often and keeps four sums in flight. */
export function times({ rows, columns, data }: Matrix, x: ArrayLike<number>): Float64Array {
  const result = new Float64Array(rows);
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    let a = 0,
      b = 0,
      c = 0,
      d = 0;
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      const factor = x[j];
      a += data[at] * factor;
      b += data[at + columns] * factor;
      c += data[at + 2 * columns] * factor;
      d += data[at + 3 * columns] * factor;
    }
    result[i] = a;
    result[i + 1] = b;
    result[i + 2] = c;
    result[i + 3] = d;
  }
  for (; i < rows; i++) for (let j = 0; j < columns; j++) result[i] += data[i * columns + j] * x[j];
  return result;
}

/** x^T A x */
export function quadraticForm({ rows, data }: Matrix, x: Float64Array): number {
  let total = 0;
  for (let i = 0, at = 0; i < rows; i++) {
    let product = 0;
    for (let j = 0; j < rows; j++) product += data[at++] * x[j];
    total += x[i] * product;
  }
  return total;
}

/** A^T x, likewise by four rows. */
export function transposedTimes({ rows, columns, data }: Matrix, x: ArrayLike<number>): Float64Array {
  const result = new Float64Array(columns);
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    const a = x[i],
      b = x[i + 1],
      c = x[i + 2],
      d = x[i + 3];
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      result[j] += a * data[at] + b * data[at + columns] + c * data[at + 2 * columns] + d * data[at + 3 * columns];
    }
  }
  for (; i < rows; i++) for (let j = 0; j < columns; j++) result[j] += data[i * columns + j] * x[i];
  return result;
}

/** A B */
export function multiply(a: Matrix, b: Matrix): Matrix {
  return product(a, false, b);
}

/** A^T B */
export function transposedMultiply(a: Matrix, b: Matrix): Matrix {
  return product(a, true, b);
}

/** A^T B, where that is known to be symmetric: about half of it is worked out. */
export function symmetricProduct(a: Matrix, b: Matrix): Matrix {
  return mirrorUpper(product(a, true, b, true));
}

/** Copies a square matrix's upper triangle onto its lower. Returns it. */
export function mirrorUpper(matrix: Matrix): Matrix {
  const { data, rows } = matrix;
  for (let i = 0; i < rows; i++) for (let j = 0; j < i; j++) data[i * rows + j] = data[j * rows + i];
  return matrix;
}

/** The numbers of a tall operand that are copied to the kernel at once, so that they are still in the cache there. */
const SLAB = 16_384;

function product(a: Matrix, transposed: boolean, b: Matrix, isUpper: boolean = false): Matrix {
  const [rows, depth] = transposed ? [a.columns, a.rows] : [a.rows, a.columns];
  if (depth !== b.rows) throw new RangeError(`Cannot multiply ${rows} x ${depth} by ${b.rows} x ${b.columns}.`);
  const { columns } = b;
  const result = zeros(rows, columns);
  const slab = Math.min(a.rows, 64 * Math.ceil(SLAB / 64 / (a.columns + columns)));
  // What is not cut into slabs comes first: the result of A^T B, or the B of A B.
  const aAt = a.columns * columns;
  const otherAt = aAt + slab * a.columns;
  const { heap, kernels } = sharedWorkspace.reserve(otherAt + slab * columns);
  const { addUpperProduct, gemm64 } = kernels;
  const [aRow, row] = [8 * a.columns, 8 * columns];
  if (transposed) heap.fill(0, 0, aAt);
  else heap.set(b.data);
  for (let first = 0; first < a.rows; first += slab) {
    const count = Math.min(slab, a.rows - first);
    heap.set(a.data.subarray(first * a.columns, (first + count) * a.columns), aAt);
    if (transposed) {
      heap.set(b.data.subarray(first * columns, (first + count) * columns), otherAt);
      if (isUpper) addUpperProduct(rows, count, 1, 8 * aAt, aRow, 8 * otherAt, row, 0, row);
      else gemm64(rows, columns, count, 1, 8 * aAt, 8, aRow, 8 * otherAt, row, 0, row);
    } else {
      heap.fill(0, otherAt, otherAt + count * columns);
      gemm64(count, columns, depth, 1, 8 * aAt, aRow, 8, 0, row, 8 * otherAt, row);
      result.data.set(heap.subarray(otherAt, otherAt + count * columns), first * columns);
    }
  }
  if (transposed) result.data.set(heap.subarray(0, aAt));
  return result;
}
