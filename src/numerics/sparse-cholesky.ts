import type { Pattern } from './block-matrix.js';
import { NotPositiveDefiniteError } from './decompositions.js';
import { eliminationOf } from './elimination.js';
import { Workspace } from './kernels.js';
import { zeros, type Matrix } from './matrix.js';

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

/** Right-hand sides that are solved together: few enough for a front's to stay in the cache, and in whole tiles. */
const SIDES = { most: 32, multiple: 4 };

/**
 * A multifrontal Cholesky solver (Duff and Reid 1983) for matrices on a 3D mesh. The constructor analyses the pattern
 * once; `factor` may then be called for any number of matrices, and `solve` for any number of right-hand sides.
 */
export class SparseCholesky {
  private readonly fronts: Front[] = [];
  private readonly workspace: Workspace = new Workspace();
  private readonly size: number;
  /** After the panels comes the stack of updates while factoring, and the right-hand sides while solving. */
  private readonly stack: number;
  private readonly stackSize: number = 0;
  private readonly widest: number = 0;
  /** Each vertex's first column in the front at hand. */
  private readonly column: Int32Array;

  /** @param block the unknowns of each vertex. With 1, a Laplacian has a ninth of the factor, and x, y, z as columns. */
  constructor(
    private readonly pattern: Pattern,
    positions: Float64Array,
    private readonly block: 1 | 3 = 3,
  ) {
    this.column = new Int32Array(positions.length / 3);
    this.size = block * this.column.length;
    let end = 0;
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
      this.stackSize = Math.max(this.stackSize, top + updateSize(front));
      this.widest = Math.max(this.widest, width);
      waiting.push(front);
      this.fronts.push(front);
    }
    this.stack = end;
    this.writeIndices(new Int32Array(this.workspace.reserve(end + this.stackSize).buffer));
  }

  /**
   * @param matrix has `block` x `block` values, by rows, for each entry of the pattern
   * @throws NotPositiveDefiniteError
   */
  factor({ values }: { values: Float64Array }): void {
    const { stack } = this;
    const heap = this.workspace.reserve(stack + this.stackSize);
    const { extendAdd, factorPanel, addUpperProduct } = this.workspace.kernels;
    this.column.fill(-1);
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
  solve(b: Float64Array): Float64Array {
    const x = this.rightHandSides(1);
    x.set(b);
    this.substitute(1);
    b.set(x);
    return b;
  }

  /** A^-1 B. Each column costs a fraction of what `solve` would, as the factor is read once for many. */
  solveAll({ rows, columns, data }: Matrix): Matrix {
    const result = zeros(rows, columns);
    for (let first = 0; first < columns; first += SIDES.most) {
      const count = Math.min(SIDES.most, columns - first);
      const sides = SIDES.multiple * Math.ceil(count / SIDES.multiple);
      const X = this.rightHandSides(sides).fill(0);
      for (let i = 0; i < rows; i++) for (let j = 0; j < count; j++) X[i * sides + j] = data[i * columns + first + j];
      this.substitute(sides);
      for (let i = 0; i < rows; i++)
        for (let j = 0; j < count; j++) result.data[i * columns + first + j] = X[i * sides + j];
    }
    return result;
  }

  private rightHandSides(sides: number): Float64Array {
    const { stack, size, widest } = this;
    return this.workspace.reserve(stack + (size + widest) * sides).subarray(stack, stack + size * sides);
  }

  private substitute(sides: number): void {
    const { forwardSubstitute, backSubstitute } = this.workspace.kernels;
    const [x, work] = [8 * this.stack, 8 * (this.stack + this.size * sides)];
    for (const { panel, pivots, width, unknowns } of this.fronts)
      forwardSubstitute(8 * panel, pivots, width, 8 * unknowns, x, sides, work);
    for (let i = this.fronts.length - 1; i >= 0; i--) {
      const { panel, pivots, width, unknowns } = this.fronts[i];
      backSubstitute(8 * panel, pivots, width, 8 * unknowns, x, sides, work);
    }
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
