import { sharedWorkspace, type Room } from './kernels.js';
import { mirrorUpper, reshape, type Matrix } from './matrix.js';

/** Which vertices are coupled, in compressed rows. Each row is sorted and holds its own vertex. */
export interface Pattern {
  rowStart: Uint32Array;
  columns: Uint32Array;
}

/** Couples all the vertices of each element, where `elements` lists `corners` vertices for each. */
export function patternOf(vertexCount: number, elements: Uint32Array, corners: number): Pattern {
  const rows = Array.from({ length: vertexCount }, (_, vertex) => [vertex]);
  for (let first = 0; first < elements.length; first += corners) {
    for (let a = first; a < first + corners; a++) {
      const row = rows[elements[a]];
      for (let b = first; b < first + corners; b++) if (!row.includes(elements[b])) row.push(elements[b]);
    }
  }
  const rowStart = new Uint32Array(vertexCount + 1);
  rows.forEach((row, vertex) => (rowStart[vertex + 1] = rowStart[vertex] + row.length));
  const columns = new Uint32Array(rowStart[vertexCount]);
  rows.forEach((row, vertex) =>
    columns.set(
      row.sort((a, b) => a - b),
      rowStart[vertex],
    ),
  );
  return { rowStart, columns };
}

/** Where the 3 x 3 block of two coupled vertices starts among a matrix's values. */
export function blockOffset({ rowStart, columns }: Pattern, row: number, column: number): number {
  for (let at = rowStart[row]; at < rowStart[row + 1]; at++) if (columns[at] === column) return 9 * at;
  throw new RangeError(`Vertices ${row} and ${column} are not coupled.`);
}

const SLAB_ROWS = 64;

/** A sparse symmetric matrix of 3 x 3 blocks, one for each pair of coupled vertices. Both triangles are stored. */
export class BlockMatrix {
  readonly vertexCount: number;
  /** Nine for each block, by rows. */
  readonly values: Float64Array;

  constructor(readonly pattern: Pattern) {
    this.vertexCount = pattern.rowStart.length - 1;
    this.values = new Float64Array(9 * pattern.columns.length);
  }

  /** Adds factor weights[v] I to the diagonal block of each vertex v. */
  addDiagonal(weights: ArrayLike<number>, factor: number): void {
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      const block = blockOffset(this.pattern, vertex, vertex);
      for (let axis = 0; axis < 3; axis++) this.values[block + 4 * axis] += factor * weights[vertex];
    }
  }

  /** Replaces the rows and columns of the held vertices by those of the identity. */
  hold(held: Uint8Array): void {
    const { rowStart, columns } = this.pattern;
    for (let row = 0; row < this.vertexCount; row++) {
      for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
        if (held[row] || held[columns[at]]) this.values.fill(0, 9 * at, 9 * at + 9);
      }
    }
    this.addDiagonal(held, 1);
  }

  /** Copies of this matrix along a diagonal. */
  repeated(copies: number): BlockMatrix {
    const { rowStart, columns } = this.pattern;
    const { vertexCount } = this;
    const result = new BlockMatrix({
      rowStart: Uint32Array.from(
        { length: copies * vertexCount + 1 },
        (_, row) => Math.floor(row / vertexCount) * columns.length + rowStart[row % vertexCount],
      ),
      columns: Uint32Array.from(
        { length: copies * columns.length },
        (_, at) => Math.floor(at / columns.length) * vertexCount + columns[at % columns.length],
      ),
    });
    for (let copy = 0; copy < copies; copy++) result.values.set(this.values, copy * this.values.length);
    return result;
  }

  /** A x */
  times(x: Float64Array): Float64Array {
    const { rowStart, columns } = this.pattern;
    const { values } = this;
    const result = new Float64Array(x.length);
    for (let row = 0; row < this.vertexCount; row++) {
      for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
        const from = 3 * columns[at];
        for (let i = 0, entry = 9 * at; i < 3; i++, entry += 3) {
          result[3 * row + i] +=
            values[entry] * x[from] + values[entry + 1] * x[from + 1] + values[entry + 2] * x[from + 2];
        }
      }
    }
    return result;
  }

  /** A X, where X has three rows for each vertex. */
  multiply(X: Matrix): Matrix {
    const width = X.columns;
    const { heap, source, free, addProduct } = this.enter(X, X.data.length);
    heap.fill(0, free, free + X.data.length);
    for (let entry = 0; entry < 9; entry++)
      addProduct(entry, 0, this.vertexCount, source + (entry % 3) * width, free + Math.floor(entry / 3) * width);
    return { ...X, data: heap.slice(free, free + X.data.length) };
  }

  /**
   * X^T A_e X for each of the given entries e of the blocks (0 to 8, by rows). A_e is the matrix made of that entry of
   * every block, and X has one row for each vertex. No A_e X is ever held whole.
   */
  projectEntries(entries: number[], X: Matrix): Matrix[] {
    const { columns } = X;
    const row = 8 * columns;
    const { heap, kernels, source, free: result, addProduct } = this.enter(X, columns * (columns + SLAB_ROWS));
    const slab = result + columns * columns;
    return entries.map((entry) => {
      const isSymmetric = entry % 4 === 0;
      heap.fill(0, result, slab);
      for (let first = 0; first < X.rows; first += SLAB_ROWS) {
        const count = Math.min(SLAB_ROWS, X.rows - first);
        heap.fill(0, slab, slab + count * columns);
        addProduct(entry, first, count, source, slab);
        const { gemm64, addUpperProduct } = kernels;
        const left = 8 * source + first * row;
        if (isSymmetric) addUpperProduct(columns, count, 1, left, row, 8 * slab, row, 8 * result, row);
        else gemm64(columns, columns, count, 1, left, 8, row, 8 * slab, row, 8 * result, row);
      }
      const product = reshape(heap.slice(result, slab), columns);
      return isSymmetric ? mirrorUpper(product) : product;
    });
  }

  /**
   * Copies this matrix and X into the kernels' memory, with room for `spare` numbers at `free`. `addProduct` adds some
   * rows of A_entry times the columns at `from` to those at `to`, which are laid out as X is.
   */
  private enter(
    X: Matrix,
    spare: number,
  ): Room & {
    source: number;
    free: number;
    addProduct: (entry: number, first: number, count: number, from: number, to: number) => void;
  } {
    const { rowStart, columns } = this.pattern;
    const indexAt = this.values.length;
    const source = indexAt + Math.ceil((rowStart.length + columns.length) / 2);
    const free = source + X.data.length;
    const { heap, kernels } = sharedWorkspace.reserve(free + spare);
    heap.set(this.values);
    heap.set(X.data, source);
    const indices = new Uint32Array(heap.buffer, 8 * indexAt);
    indices.set(rowStart);
    indices.set(columns, rowStart.length);
    const [starts, row] = [8 * indexAt, (8 * X.data.length) / this.vertexCount];
    const others = starts + 4 * rowStart.length;
    return {
      heap,
      kernels,
      source,
      free,
      addProduct: (entry, first, count, from, to) =>
        kernels.sparseProduct(
          count,
          X.columns,
          starts + 4 * first,
          others,
          8 * entry,
          8 * 9,
          8 * from,
          row,
          8 * to,
          row,
        ),
    };
  }
}
