import { lameParameters, type Material } from './neo-hookean.js';

/**
 * Stiffness damping during one step, as the potential factor (mu |D|^2 + lambda/2 tr(D)^2), where D is the change of the
 * Green strain (F^T F - I) / 2. At small strain that is Rayleigh's K; unlike a fixed K, it does not resist turning.
 */
export class Viscosity {
  /** Times the factor. */
  readonly mu: number;
  readonly lambda: number;

  /**
   * @param factor the damping's seconds over the step's
   * @param base F - I of each sample at the base of the step
   */
  constructor(
    material: Material,
    factor: number,
    readonly base: Float64Array,
  ) {
    const { mu, lambda } = lameParameters(material);
    this.mu = factor * mu;
    this.lambda = factor * lambda;
  }
}
