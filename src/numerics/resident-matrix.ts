import { Workspace, type Room } from './kernels.js';
import { matrixOf, rowOf, type Matrix } from './matrix.js';

/** The kernels' tiles are this many numbers each way, so rows and columns are padded with zeros to a multiple. */
const TILE = 4;
/** Blocks whose products are held at once: few enough to stay in the cache. */
const BATCH = 7;

/** One memory serves all, since each reserves gigabytes of addresses. It holds the matrix that was used last. */
const workspace = new Workspace();
let occupant: symbol | undefined;

/** A matrix that never changes and is multiplied often, and so is left in the kernels' memory between products. */
export class ResidentMatrix {
  private readonly ticket: symbol = Symbol();
  private readonly height: number;
  private readonly width: number;
  /** Where the free memory starts, in numbers. */
  private readonly end: number;

  constructor(private readonly matrix: Matrix) {
    [this.height, this.width] = [matrix.rows, matrix.columns].map((count) => TILE * Math.ceil(count / TILE));
    this.end = this.height * this.width;
  }

  /** A x */
  times(x: Float64Array): Float64Array {
    const { height, width, end } = this;
    const { heap, kernels } = this.enter(width + height);
    heap.fill(0, end, end + width + height).set(x, end);
    kernels.times(height, width, 1, 0, 8 * width, 8 * end, 8 * (end + width));
    return heap.slice(end + width, end + width + this.matrix.rows);
  }

  /** A^T x */
  transposedTimes(x: Float64Array): Float64Array {
    const { height, width, end } = this;
    const { heap, kernels } = this.enter(width + height);
    heap.fill(0, end, end + width + height).set(x, end + width);
    kernels.transposedTimes(height, width, 1, 0, 8 * width, 8 * (end + width), 8 * end);
    return heap.slice(end, end + this.matrix.columns);
  }

  /** A^T D A, where D is block diagonal. `blockAt` gives each symmetric block, of `size` x `size`. */
  sandwich(size: number, blockAt: (index: number) => Float64Array): Matrix {
    const { width, end: result } = this;
    const block = result + width * width;
    const products = block + size * size;
    const stop = products + BATCH * size * width;
    const { heap, kernels } = this.enter(stop - result);
    const row = 8 * width;
    heap.fill(0, result, block);
    for (let first = 0; first < this.matrix.rows; first += BATCH * size) {
      const depth = Math.min(BATCH * size, this.matrix.rows - first);
      heap.fill(0, products, stop);
      for (let i = 0; i < depth; i += size) {
        heap.set(blockAt((first + i) / size), block);
        kernels.gemm64(
          size,
          width,
          size,
          1,
          8 * block,
          8 * size,
          8,
          (first + i) * row,
          row,
          8 * products + i * row,
          row,
        );
      }
      kernels.addUpperProduct(width, depth, 1, first * row, row, 8 * products, row, 8 * result, row);
    }
    const { columns } = this.matrix;
    return matrixOf(columns, columns, (i, j) => heap[result + Math.min(i, j) * width + Math.max(i, j)]);
  }

  /** The memory, with this matrix at its start and room for `count` more numbers. */
  private enter(count: number): Room {
    const { heap, kernels } = workspace.reserve(this.end + count);
    if (occupant !== this.ticket) {
      heap.fill(0, 0, this.end);
      for (let i = 0; i < this.matrix.rows; i++) heap.set(rowOf(this.matrix, i), i * this.width);
      occupant = this.ticket;
    }
    return { heap, kernels };
  }
}
