import type { Pattern } from './block-matrix.js';
import { NotPositiveDefiniteError } from './decompositions.js';
import { eliminationOf } from './elimination.js';
import { Workspace, type Room } from './kernels.js';
import { reshape, zeros, type Matrix } from './matrix.js';

/** A dense piece of the factor. Offsets count float64 numbers in the workspace. */
interface Front {
  /** The vertices eliminated here, then the later ones that they touch, in order of elimination. */
  vertices: number[];
  /** Unknowns eliminated here, and unknowns in all. */
  pivots: number;
  width: number;
  children: Front[];
  panel: number;
  /** As int32: the row in the right-hand side of each column, and the parent's column of each after the pivots. */
  unknowns: number;
  places: number;
  /** Where its update waits for its parent, from the start of the stack. */
  update: number;
}

/**
 * A rough solve uses the factor rounded to float32, and is about twice as quick. Its error is 1e-7 times the root of the
 * condition number, which a preconditioner or a sensitivity can bear.
 */
export type Precision = 'exact' | 'rough';

/** Right-hand sides that are solved together: few enough for a front's to stay in the cache. */
const MOST_SIDES = 32;
const TILE_BYTES = 32;
/** Less than this is left out of a rough solve, as some processors are slow with float32's subnormal numbers. */
const NEGLIGIBLE = 1e-24;

/**
 * A multifrontal Cholesky solver (Duff and Reid 1983) for matrices on a 3D mesh. The constructor analyses the pattern
 * once; `factor` may then be called for any number of matrices, and `solve` for any number of right-hand sides.
 */
export class SparseCholesky {
  private readonly fronts: Front[] = [];
  private readonly room: Room;
  private readonly size: number;
  /** After the panels comes the stack of updates. Once they are used, the rounded panels and the right-hand sides go there. */
  private readonly stack: number;
  /** Each vertex's first column in the front at hand. */
  private readonly column: Int32Array;
  private isRounded: boolean = false;

  /** @param block the unknowns of each vertex. With 1, a Laplacian has a ninth of the factor, and x, y, z as columns. */
  constructor(
    private readonly pattern: Pattern,
    positions: Float64Array,
    private readonly block: 1 | 3 = 3,
  ) {
    this.column = new Int32Array(positions.length / 3);
    this.size = block * this.column.length;
    let [end, stackSize, widest] = [0, 0, 0];
    const waiting: Front[] = [];
    for (const { vertices, eliminated, children: count } of eliminationOf(pattern, positions)) {
      const top = stackTop(waiting);
      const children = waiting.splice(waiting.length - count);
      const [pivots, width] = [block * eliminated, block * vertices.length];
      const unknowns = end + pivots * width;
      const places = unknowns + Math.ceil(width / 2);
      const front: Front = {
        vertices,
        pivots,
        width,
        children,
        panel: end,
        unknowns,
        places,
        update: stackTop(waiting),
      };
      end = places + Math.ceil((width - pivots) / 2);
      stackSize = Math.max(stackSize, top + updateSize(front));
      widest = Math.max(widest, width);
      waiting.push(front);
      this.fronts.push(front);
    }
    this.stack = end;
    this.room = new Workspace().reserve(
      end + Math.max(stackSize, Math.ceil(end / 2) + (this.size + widest) * MOST_SIDES),
    );
    this.writeIndices(new Int32Array(this.room.heap.buffer));
  }

  /**
   * @param matrix has `block` x `block` values, by rows, for each entry of the pattern
   * @throws NotPositiveDefiniteError
   */
  factor({ values }: { values: Float64Array }): void {
    const { stack } = this;
    const { heap, kernels } = this.room;
    const { extendAdd, factorPanel, addUpperProduct } = kernels;
    this.column.fill(-1);
    this.isRounded = false;
    for (const front of this.fronts) {
      const { panel, pivots, width, children } = front;
      // The update is built above those of the children, and then takes their place.
      const update = stack + (children.length > 0 ? stackTop(children) : front.update);
      heap.fill(0, panel, front.unknowns);
      heap.fill(0, update, update + updateSize(front));
      this.copyRows(values, front, heap);
      for (const child of children) {
        const side = child.width - child.pivots;
        extendAdd(8 * (stack + child.update), side, 8 * child.places, 8 * panel, pivots, width, 8 * update);
      }
      if (!factorPanel(8 * panel, pivots, width)) throw new NotPositiveDefiniteError();
      const [beyond, row, side] = [8 * (panel + pivots), 8 * width, width - pivots];
      addUpperProduct(side, pivots, -1, beyond, row, beyond, row, 8 * update, 8 * side);
      heap.copyWithin(stack + front.update, update, update + updateSize(front));
    }
  }

  /** Replaces b by the solution of A x = b, for the matrix last factored. Returns it. */
  solve(b: Float64Array, precision: Precision = 'exact'): Float64Array {
    const B = reshape(b, 1);
    return this.solveAll(B, precision, B).data;
  }

  /** A^-1 B. Each column costs a fraction of what `solve` would, as the factor is read once for many. */
  solveAll(
    { rows, columns, data }: Matrix,
    precision: Precision = 'exact',
    result: Matrix = zeros(rows, columns),
  ): Matrix {
    const { stack, size, room } = this;
    const { forwardSubstitute, backSubstitute, demote } = room.kernels;
    const [bytes, panels, least] = precision === 'exact' ? ([8, 0, 0] as const) : ([4, 8 * stack, NEGLIGIBLE] as const);
    const [x, tile] = [8 * Math.ceil(1.5 * stack), TILE_BYTES / bytes];
    if (precision === 'rough' && !this.isRounded) {
      demote(0, panels, stack);
      this.isRounded = true;
    }
    for (let first = 0; first < columns; first += MOST_SIDES) {
      const count = Math.min(MOST_SIDES, columns - first);
      const sides = count === 1 ? 1 : tile * Math.ceil(count / tile);
      const work = x + bytes * size * sides;
      const X = new (bytes === 8 ? Float64Array : Float32Array)(room.heap.buffer, x, size * sides).fill(0);
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < count; j++) {
          const value = data[i * columns + first + j];
          if (!(Math.abs(value) < least)) X[i * sides + j] = value;
        }
      }
      for (const { panel, pivots, width, unknowns } of this.fronts)
        forwardSubstitute(bytes, panels + bytes * panel, pivots, width, 8 * unknowns, x, sides, work);
      for (const { panel, pivots, width, unknowns } of this.fronts.toReversed())
        backSubstitute(bytes, panels + bytes * panel, pivots, width, 8 * unknowns, x, sides, work);
      for (let i = 0; i < rows; i++)
        for (let j = 0; j < count; j++) result.data[i * columns + first + j] = X[i * sides + j];
    }
    return result;
  }

  private writeIndices(integers: Int32Array): void {
    const { block, column } = this;
    for (const { vertices, unknowns, width, children } of this.fronts) {
      for (let i = 0; i < width; i++)
        integers[2 * unknowns + i] = block * vertices[Math.floor(i / block)] + (i % block);
      vertices.forEach((vertex, i) => (column[vertex] = block * i));
      for (const child of children) {
        for (let i = child.pivots; i < child.width; i++)
          integers[2 * child.places + i - child.pivots] = column[child.vertices[Math.floor(i / block)]] + (i % block);
      }
    }
  }

  private copyRows(values: Float64Array, { vertices, pivots, width, panel }: Front, heap: Float64Array): void {
    const { block, column } = this;
    const { rowStart, columns } = this.pattern;
    for (let i = 0; i < vertices.length; i++) column[vertices[i]] = block * i;
    for (let row = 0; row < pivots; row += block) {
      const vertex = vertices[row / block];
      for (let at = rowStart[vertex]; at < rowStart[vertex + 1]; at++) {
        const first = column[columns[at]];
        if (first < row) continue;
        for (let i = 0, from = block * block * at; i < block; i++)
          for (let j = 0; j < block; j++) heap[panel + (row + i) * width + first + j] = values[from++];
      }
    }
    for (const vertex of vertices) column[vertex] = -1;
  }
}

function updateSize({ pivots, width }: Front): number {
  return (width - pivots) ** 2;
}

function stackTop(waiting: Front[]): number {
  const last = waiting.at(-1);
  return last ? last.update + updateSize(last) : 0;
}
