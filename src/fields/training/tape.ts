import { Workspace, type Kernels } from '../../numerics/kernels.js';
import { reshape, type Matrix } from '../../numerics/matrix.js';
import type { Activation, Layer } from '../layers.js';
import type { Gradients, Objective, Parameter } from './adam.js';

/** A float32 matrix on a tape. Places count numbers from the start of its memory. */
export interface Value {
  rows: number;
  columns: number;
  at: number;
  /** Absent if it depends on nothing that is trained. */
  gradientAt?: number;
}

const BYTES = Float32Array.BYTES_PER_ELEMENT;

/** Reverse-mode differentiation of dense layers, in the kernels' memory. Each evaluation reuses that of the one before. */
export class Tape {
  private readonly workspace: Workspace = new Workspace();
  private readonly trained: Set<Matrix>;
  private readonly loaded: Map<Matrix, Value> = new Map();
  private heap: Float32Array = new Float32Array(0);
  private used: number = 0;
  private backSteps: (() => void)[] = [];

  constructor(parameters: Pick<Parameter, 'matrix'>[]) {
    this.trained = new Set(parameters.map(({ matrix }) => matrix));
  }

  /** @param loss builds on the tape, adds its derivatives to `gradientOf` the last values, and returns the loss */
  differentiate(loss: (tape: Tape) => number): Gradients {
    this.used = 0;
    this.backSteps = [];
    this.loaded.clear();
    const total = loss(this);
    for (const step of this.backSteps.reverse()) step();
    return { loss: total, gradientOf: (matrix) => this.gradientOf(this.of(matrix)) };
  }

  of(matrix: Matrix): Value {
    const known = this.loaded.get(matrix);
    if (known) return known;
    const value = this.create(matrix.rows, matrix.columns, this.trained.has(matrix));
    this.heap.set(matrix.data, value.at);
    this.loaded.set(matrix, value);
    return value;
  }

  read({ at, rows, columns }: Value): Matrix {
    return reshape(new Float64Array(this.heap.subarray(at, at + rows * columns)), columns);
  }

  /** A view, which holds until more is put on the tape. */
  gradientOf({ gradientAt, rows, columns }: Value): Float32Array {
    if (gradientAt === undefined) throw new RangeError('The value depends on nothing that is trained.');
    return this.heap.subarray(gradientAt, gradientAt + rows * columns);
  }

  /** Adds the gradient of a loss that was worked out off the tape, in float64. */
  pull(value: Value, { data }: Matrix): void {
    const gradient = this.gradientOf(value);
    for (let i = 0; i < gradient.length; i++) gradient[i] += data[i];
  }

  /** Layers one after the other. */
  layers(inputs: Value, layers: Layer[], activation?: Activation): Value {
    return layers.reduce((x, { weights, bias }) => this.layer([[x, weights]], bias, activation), inputs);
  }

  /** activation(the sum of inputs times weights, plus the bias in every row) */
  layer(products: [Value, Matrix][], bias?: Matrix, activation?: Activation): Value {
    const [[{ rows }, { columns }]] = products;
    const pairs = products.map(([inputs, weights]) => [inputs, this.of(weights)]);
    if (bias) pairs.push([this.ones(rows), this.of(bias)]);
    if (pairs.some(([x, w]) => x.rows !== rows || x.columns !== w.rows || w.columns !== columns))
      throw new RangeError("A layer's shapes do not fit.");
    const result = this.create(rows, columns, pairs.flat().some(isTrained));
    for (const [x, w] of pairs) this.addProduct(x, false, w, result.at);
    const slopes = activation && this.create(rows, columns, false);
    if (slopes) this.kernels[activation](BYTES * result.at, BYTES * slopes.at, rows * columns);

    const { gradientAt } = result;
    if (gradientAt === undefined) return result;
    this.backSteps.push(() => {
      if (slopes) this.kernels.multiplyEntries(BYTES * gradientAt, BYTES * slopes.at, rows * columns);
      const outer = { rows, columns, at: gradientAt };
      for (const [x, w] of pairs) {
        if (w.gradientAt !== undefined) this.addProduct(x, true, outer, w.gradientAt);
        if (x.gradientAt !== undefined) this.addProduct(outer, false, this.transposed(w), x.gradientAt);
      }
    });
    return result;
  }

  /** A weighted sum. A single row counts for every row. */
  sum(terms: [number, Value][]): Value {
    const rows = Math.max(...terms.map(([, value]) => value.rows));
    const { columns } = terms[0][1];
    const result = this.create(
      rows,
      columns,
      terms.some(([, value]) => isTrained(value)),
    );
    const add = (factor: number, from: number, fromStep: number, to: number, toStep: number): void => {
      const { heap } = this;
      for (let row = 0; row < rows; row++, from += fromStep, to += toStep)
        for (let j = 0; j < columns; j++) heap[to + j] += factor * heap[from + j];
    };
    for (const [factor, { at, gradientAt, rows: own }] of terms) {
      const step = own === rows ? columns : 0;
      add(factor, at, step, result.at, columns);
      if (gradientAt !== undefined)
        this.backSteps.push(() => add(factor, result.gradientAt as number, columns, gradientAt, step));
    }
    return result;
  }

  private get kernels(): Kernels {
    return this.workspace.reserve(0).kernels;
  }

  /** Of zeros. */
  private create(rows: number, columns: number, hasGradient: boolean): Value {
    const at = this.used;
    this.used += rows * columns * (hasGradient ? 2 : 1);
    if (this.used > this.heap.length) this.heap = new Float32Array(this.workspace.reserve(this.used / 2).heap.buffer);
    this.heap.fill(0, at, this.used);
    return { rows, columns, at, gradientAt: hasGradient ? at + rows * columns : undefined };
  }

  private ones(rows: number): Value {
    const value = this.create(rows, 1, false);
    this.heap.fill(1, value.at, value.at + rows);
    return value;
  }

  private transposed({ rows, columns, at }: Value): Value {
    const result = this.create(columns, rows, false);
    const { heap } = this;
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < columns; j++) heap[result.at + j * rows + i] = heap[at + i * columns + j];
    return result;
  }

  /** Adds A B, or A^T B, to the matrix at `to`. */
  private addProduct(a: Value, transposed: boolean, b: Value, to: number): void {
    const [aRow, aStep] = transposed ? [BYTES, BYTES * a.columns] : [BYTES * a.columns, BYTES];
    const [rows, row] = [transposed ? a.columns : a.rows, BYTES * b.columns];
    const { gemm32 } = this.kernels;
    gemm32(rows, b.columns, b.rows, 1, BYTES * a.at, aRow, aStep, BYTES * b.at, row, BYTES * to, row);
  }
}

function isTrained({ gradientAt }: Value): boolean {
  return gradientAt !== undefined;
}

export function onTape(parameters: Parameter[], loss: (tape: Tape) => number): Objective {
  const tape = new Tape(parameters);
  return () => tape.differentiate(loss);
}
