import { NotPositiveDefiniteError } from './decompositions.js';
import { sharedWorkspace } from './kernels.js';
import { zeros, type Matrix } from './matrix.js';

/** A symmetric matrix of square blocks, in which each is coupled to the two before it and the two after. */
export class BandedMatrix {
  /** Each row holds its entries from the start of its diagonal block, for three blocks. */
  private readonly values: Float64Array;

  constructor(
    private readonly blockCount: number,
    private readonly block: number,
  ) {
    this.values = new Float64Array(3 * block * block * blockCount);
  }

  /**
   * Adds diag(left) A diag(right) to a block on or above the diagonal.
   * @param A of which the corner that fits a block is taken
   */
  add(row: number, column: number, A: Matrix, left?: Float64Array, right?: Float64Array): void {
    const { block, values } = this;
    for (let i = 0; i < block; i++) {
      const first = block * (3 * (block * row + i) + column - row);
      const factor = left ? left[i] : 1;
      for (let j = 0; j < block; j++) values[first + j] += factor * A.data[i * A.columns + j] * (right ? right[j] : 1);
    }
  }

  /**
   * A^-1 B, by Cholesky's method.
   * @throws NotPositiveDefiniteError
   */
  solve(B: Matrix): Matrix {
    const { block: n, blockCount, values } = this;
    const [width, panel] = [3 * n, 3 * n * n];
    const sides = B.columns === 1 ? 1 : 4 * Math.ceil(B.columns / 4);
    // Two more blocks of zeros spare the last ones a case of their own.
    const x = values.length + 2 * panel;
    const work = x + (B.rows + 2 * n) * sides;
    const unknowns = work + width * sides;
    const { heap, kernels } = sharedWorkspace.reserve(unknowns + width);
    const { factorPanel, addUpperProduct, gemm64, forwardSubstitute, backSubstitute } = kernels;
    heap.fill(0, values.length, work).set(values);
    for (let i = 0; i < B.rows; i++)
      for (let j = 0; j < B.columns; j++) heap[x + i * sides + j] = B.data[i * B.columns + j];
    const integers = new Int32Array(heap.buffer, 8 * unknowns, width);
    for (let i = 0; i < width; i++) integers[i] = i;

    const row = 8 * width;
    for (let t = 0; t < blockCount; t++) {
      const [here, next, last] = [8 * panel * t, 8 * panel * (t + 1), 8 * panel * (t + 2)];
      if (!factorPanel(here, n, width)) throw new NotPositiveDefiniteError();
      gemm64(n, 2 * n, n, -1, here + 8 * n, 8, row, here + 8 * n, row, next, row);
      addUpperProduct(n, n, -1, here + 16 * n, row, here + 16 * n, row, last, row);
      forwardSubstitute(8, here, n, width, 8 * unknowns, 8 * (x + t * n * sides), sides, 8 * work);
    }
    for (let t = blockCount - 1; t >= 0; t--)
      backSubstitute(8, 8 * panel * t, n, width, 8 * unknowns, 8 * (x + t * n * sides), sides, 8 * work);
    const X = zeros(B.rows, B.columns);
    for (let i = 0; i < B.rows; i++)
      for (let j = 0; j < B.columns; j++) X.data[i * B.columns + j] = heap[x + i * sides + j];
    return X;
  }
}
