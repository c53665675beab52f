import { sharedWorkspace, type Room } from '../numerics/kernels.js';
import { cofactorOf } from '../numerics/mat3.js';
import { Svd3 } from '../numerics/svd3.js';
import type { StiffnessField } from './stiffness-field.js';
import type { Viscosity } from './viscosity.js';

export interface Material {
  /** Young's modulus, in pascals. */
  young: number;
  poisson: number;
  /** Kilograms per cubic metre. */
  density: number;
  /** Absent where the modulus is the same throughout. */
  variation?: StiffnessField;
}

export function lameParameters({ young, poisson }: Material): { lambda: number; mu: number } {
  return { lambda: (young * poisson) / ((1 + poisson) * (1 - 2 * poisson)), mu: young / (2 * (1 + poisson)) };
}

/** Writes one sample's F, from a table of F - I with nine numbers for each. Returns it. */
export function deformationAt(table: Float64Array, sample: number, F: Float64Array): Float64Array {
  for (let i = 0; i < 9; i++) F[i] = table[9 * sample + i];
  for (let i = 0; i < 9; i += 4) F[i] += 1;
  return F;
}

/**
 * Stable Neo-Hookean elasticity (Smith, de Goes and Kim 2018), in its polynomial form:
 *
 *   psi(F) = mu/2 (|F|^2 - 3) - mu (J - 1) + lambda/2 (J - 1)^2,  J = det F.
 *
 * It is finite for flat and inverted elements. F and the stress are 3 x 3, by rows; the Hessian is 9 x 9.
 */
export class NeoHookean {
  private readonly mu: number;
  private readonly lambda: number;
  private readonly cofactor: Float64Array = new Float64Array(9);
  private readonly mode: Float64Array = new Float64Array(9);
  private readonly scaling: Float64Array = new Float64Array(9);
  private readonly stretch: Svd3 = new Svd3();
  private readonly scalingEigen: Svd3 = new Svd3();

  constructor(material: Material) {
    const { lambda, mu } = lameParameters(material);
    this.mu = mu;
    // With this shift, small strains agree with linear elasticity.
    this.lambda = lambda + mu;
  }

  /**
   * Returns the sum of weight psi over some samples, with the step's damping if there is any.
   * @param table F - I of each sample, which is replaced by its weight times the stress, mu F + (lambda (J - 1) - mu) cof F
   */
  energy(table: Float64Array, weights: Float64Array, viscosity?: Viscosity): number {
    const size = 9 * weights.length;
    const room = sharedWorkspace.reserve(2 * size + weights.length);
    room.heap.set(table.subarray(0, size));
    room.heap.set(weights, 2 * size);
    const energy = this.energyIn(room, weights.length, { table: 0, spare: size, weights: 2 * size }, viscosity);
    table.set(room.heap.subarray(0, size));
    return energy;
  }

  /** The same, for a table and weights at these places of the kernels' memory. `spare` has room for another table. */
  energyIn(
    { heap, kernels }: Room,
    count: number,
    { table, weights, spare }: Record<'table' | 'weights' | 'spare', number>,
    viscosity?: Viscosity,
  ): number {
    if (viscosity) heap.set(viscosity.base, spare);
    const { mu = 0, lambda = 0 } = viscosity ?? {};
    return kernels.materialEnergy(count, 8 * table, 8 * weights, this.mu, this.lambda, 8 * spare, mu, lambda);
  }

  /** Writes mu I + lambda cof F (x) cof F + (lambda (J - 1) - mu) d2J/dF2. */
  hessian(F: Float64Array, out: Float64Array): void {
    const { mu, lambda, cofactor } = this;
    const pressure = lambda * (cofactorOf(F, cofactor) - 1) - mu;
    out.fill(0);
    addOuterProduct(out, lambda, cofactor);
    for (let i = 0; i < 3; i++) {
      const i1 = 3 * ((i + 1) % 3);
      const i2 = 3 * ((i + 2) % 3);
      for (let j = 0; j < 3; j++) {
        const j1 = (j + 1) % 3;
        const j2 = (j + 2) % 3;
        // cof[i, j] = F[i1, j1] F[i2, j2] - F[i1, j2] F[i2, j1]
        const row = 9 * (3 * i + j);
        out[row + 3 * i + j] += mu;
        out[row + i1 + j1] += pressure * F[i2 + j2];
        out[row + i2 + j2] += pressure * F[i1 + j1];
        out[row + i1 + j2] -= pressure * F[i2 + j1];
        out[row + i2 + j1] -= pressure * F[i1 + j2];
      }
    }
  }

  /**
   * The Hessian with its negative eigenvalues set to zero, so that Newton's direction descends. In the frame of the
   * singular vectors of F there are three twists, three flips and a 3 x 3 block of scalings.
   */
  definiteHessian(F: Float64Array, out: Float64Array): void {
    const { mu, lambda, scaling, mode } = this;
    this.hessian(F, out);
    this.stretch.decompose(F);
    const { sigma } = this.stretch;
    const pressure = lambda * (sigma[0] * sigma[1] * sigma[2] - 1) - mu;
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3;
      const j = (k + 2) % 3;
      // The twist has eigenvalue mu + pressure sigma_k and the flip mu - pressure sigma_k: at most one is negative.
      const coupling = pressure * sigma[k];
      if (Math.abs(coupling) > mu) {
        mode.fill(0);
        this.addToMode(i, j, Math.SQRT1_2);
        this.addToMode(j, i, Math.sign(coupling) * Math.SQRT1_2);
        addOuterProduct(out, Math.abs(coupling) - mu, mode);
      }
      scaling[4 * k] = mu + lambda * (sigma[i] * sigma[j]) ** 2;
      scaling[3 * i + j] = scaling[3 * j + i] = lambda * sigma[i] * sigma[j] * sigma[k] ** 2 + coupling;
    }
    if (!isPositiveDefinite(scaling, this.cofactor)) this.removeNegativeScalings(out);
  }

  private removeNegativeScalings(out: Float64Array): void {
    const { scaling, mode } = this;
    // Shifted to be positive definite, the block's singular vectors are its eigenvectors.
    let shift = 0;
    for (let i = 0; i < 9; i++) shift += Math.abs(scaling[i]);
    for (let i = 0; i < 3; i++) scaling[4 * i] += shift;
    this.scalingEigen.decompose(scaling);
    const { sigma, v } = this.scalingEigen;
    for (let k = 0; k < 3; k++) {
      if (sigma[k] >= shift) continue;
      mode.fill(0);
      for (let i = 0; i < 3; i++) this.addToMode(i, i, v[3 * k + i]);
      addOuterProduct(out, shift - sigma[k], mode);
    }
  }

  /** mode += factor u_i v_j^T */
  private addToMode(i: number, j: number, factor: number): void {
    const { u, v } = this.stretch;
    for (let a = 0; a < 3; a++)
      for (let b = 0; b < 3; b++) this.mode[3 * a + b] += factor * u[3 * i + a] * v[3 * j + b];
  }
}

/** Sylvester's criterion. */
function isPositiveDefinite(A: Float64Array, scratch: Float64Array): boolean {
  return cofactorOf(A, scratch) > 0 && scratch[8] > 0 && A[0] > 0;
}

function addOuterProduct(out: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < 9; i++) {
    const scaled = factor * vector[i];
    for (let j = 0; j < 9; j++) out[9 * i + j] += scaled * vector[j];
  }
}
