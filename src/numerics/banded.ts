import { NotPositiveDefiniteError } from './decompositions.js';

/** A symmetric matrix whose entries lie within `reach` of the diagonal, with its Cholesky factorisation in place. */
export class BandedMatrix {
  /** Row i holds the columns from i - reach to i. */
  private readonly values: Float64Array;

  constructor(
    readonly size: number,
    private readonly reach: number,
  ) {
    this.values = new Float64Array(size * (reach + 1));
  }

  /** Adds to an entry on or below the diagonal. */
  add(row: number, column: number, value: number): void {
    this.values[(row + 1) * this.reach + column] += value;
  }

  /**
   * Replaces the matrix by L, with L L^T = A.
   * @throws NotPositiveDefiniteError
   */
  factor(): void {
    const { values, reach } = this;
    for (let i = 0; i < this.size; i++) {
      const row = (i + 1) * reach;
      const first = Math.max(0, i - reach);
      for (let j = first; j <= i; j++) {
        const other = (j + 1) * reach;
        let entry = values[row + j];
        for (let k = first; k < j; k++) entry -= values[row + k] * values[other + k];
        if (j === i && !(entry > 0)) throw new NotPositiveDefiniteError();
        values[row + j] = j === i ? Math.sqrt(entry) : entry / values[other + j];
      }
    }
  }

  /** Replaces b by L^-1 b, and returns it. */
  forward(b: Float64Array): Float64Array {
    const { values, reach } = this;
    for (let i = 0; i < this.size; i++) {
      const row = (i + 1) * reach;
      let entry = b[i];
      for (let k = Math.max(0, i - reach); k < i; k++) entry -= values[row + k] * b[k];
      b[i] = entry / values[row + i];
    }
    return b;
  }

  /** Replaces b by L^-T b, and returns it. */
  backward(b: Float64Array): Float64Array {
    const { values, reach } = this;
    for (let i = this.size - 1; i >= 0; i--) {
      const row = (i + 1) * reach;
      const entry = (b[i] /= values[row + i]);
      for (let k = Math.max(0, i - reach); k < i; k++) b[k] -= values[row + k] * entry;
    }
    return b;
  }
}
