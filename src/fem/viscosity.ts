import { lameParameters, type Material } from './neo-hookean.js';

/**
 * Stiffness damping during one step, as the potential factor (mu |D|^2 + lambda/2 tr(D)^2), where D is the change of the
 * Green strain (F^T F - I) / 2. At small strain that is Rayleigh's K; unlike a fixed K, it does not resist turning.
 */
export class Viscosity {
  /** The potential's gradient at each sample, times its weight, as of the latest `energy`. */
  readonly stresses: Float64Array;
  private readonly mu: number;
  private readonly lambda: number;

  /**
   * @param factor the damping's seconds over the step's
   * @param base F - I of each sample at the base of the step
   */
  constructor(
    material: Material,
    factor: number,
    private readonly base: Float64Array,
  ) {
    const { mu, lambda } = lameParameters(material);
    this.mu = factor * mu;
    this.lambda = factor * lambda;
    this.stresses = new Float64Array(base.length);
  }

  /** @param table F - I of each sample */
  energy(table: Float64Array, weights: Float64Array): number {
    const { base, stresses, mu, lambda } = this;
    let energy = 0;
    for (let sample = 0, at = 0; sample < weights.length; sample++, at += 9) {
      // With G = F - I, the Green strain is (G + G^T + G^T G) / 2.
      let xx = table[at] - base[at];
      let yy = table[at + 4] - base[at + 4];
      let zz = table[at + 8] - base[at + 8];
      let xy = (table[at + 1] + table[at + 3] - base[at + 1] - base[at + 3]) / 2;
      let xz = (table[at + 2] + table[at + 6] - base[at + 2] - base[at + 6]) / 2;
      let yz = (table[at + 5] + table[at + 7] - base[at + 5] - base[at + 7]) / 2;
      for (let row = at; row < at + 9; row += 3) {
        // prettier-ignore
        const x = table[row], y = table[row + 1], z = table[row + 2], u = base[row], v = base[row + 1], w = base[row + 2];
        xx += (x * x - u * u) / 2;
        yy += (y * y - v * v) / 2;
        zz += (z * z - w * w) / 2;
        xy += (x * y - u * v) / 2;
        xz += (x * z - u * w) / 2;
        yz += (y * z - v * w) / 2;
      }
      const trace = xx + yy + zz;
      const squared = xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz);
      energy += weights[sample] * (mu * squared + (lambda / 2) * trace * trace);
      const shear = 2 * mu * weights[sample];
      const pressure = lambda * trace * weights[sample];
      for (let i = 0, row = at; i < 3; i++, row += 3) {
        const x = table[row] + (i === 0 ? 1 : 0);
        const y = table[row + 1] + (i === 1 ? 1 : 0);
        const z = table[row + 2] + (i === 2 ? 1 : 0);
        stresses[row] = shear * (x * xx + y * xy + z * xz) + pressure * x;
        stresses[row + 1] = shear * (x * xy + y * yy + z * yz) + pressure * y;
        stresses[row + 2] = shear * (x * xz + y * yz + z * zz) + pressure * z;
      }
    }
    return energy;
  }
}
