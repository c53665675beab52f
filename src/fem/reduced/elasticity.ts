import type { Matrix } from '../../numerics/matrix.js';
import { ResidentMatrix } from '../../numerics/resident-matrix.js';
import { addScaled } from '../../numerics/vector.js';
import { deformationAt, NeoHookean, type Material } from '../neo-hookean.js';
import { stiffenedVolumes } from '../stiffness-field.js';
import { Viscosity } from '../viscosity.js';
import { addToCorner, type Configuration, type ReducedSpace, type Term } from './space.js';

/** Points at which the energy density is sampled. */
export interface CubatureRule {
  points: Float64Array;
  /** The volume that each point stands for. None is negative. */
  weights: Float64Array;
}

export interface Cubature extends CubatureRule {
  /** The basis's gradient: nine rows for each point. */
  gradients: Matrix;
}

export function cubatureAt(space: ReducedSpace, { points, weights }: CubatureRule): Cubature {
  return { points, weights, gradients: space.basisGradientAt(points) };
}

/** E(z) = sum_p weight_p psi(I + grad W(x_p) z). The gradient is the field's own, so no mesh stiffens it. */
export class ReducedElasticity implements Term {
  private readonly gradients: ResidentMatrix;
  private readonly weights: Float64Array;
  private readonly law: NeoHookean;
  private readonly F: Float64Array = new Float64Array(9);
  private latestStiffness?: Matrix;

  constructor(
    cubature: Cubature,
    private readonly material: Material,
  ) {
    this.gradients = new ResidentMatrix(cubature.gradients);
    this.weights = stiffenedVolumes(material.variation, cubature.points, cubature.weights);
    this.law = new NeoHookean(material);
  }

  energy({ z }: Pick<Configuration, 'z'>, gradient: Float64Array, viscosity?: Viscosity): number {
    const table = this.gradients.times(z);
    const energy = this.law.energy(table, this.weights, viscosity);
    addScaled(gradient.subarray(0, z.length), 1, this.gradients.transposedTimes(table));
    return energy;
  }

  addHessian({ z }: Configuration, hessian: Matrix, fresh: boolean, factor: number = 1): void {
    addToCorner(hessian, factor, (!fresh && this.latestStiffness) || this.stiffnessAt(z));
  }

  /** The energy with the stiffness damping of a step from `base`. */
  damped(base: Float64Array, factor: number): Term {
    const viscosity = new Viscosity(this.material, factor, this.gradients.times(base));
    return {
      energy: (at, gradient) => this.energy(at, gradient, viscosity),
      addHessian: (at, hessian, fresh) => this.addHessian(at, hessian, fresh, 1 + factor),
    };
  }

  /** The Hessian with respect to z, made positive semi-definite point by point. */
  stiffnessAt(z: Float64Array): Matrix {
    const strains = this.gradients.times(z);
    const H = new Float64Array(81);
    this.latestStiffness = this.gradients.sandwich(9, (point) => {
      this.law.definiteHessian(deformationAt(strains, point, this.F), H);
      for (let i = 0; i < 81; i++) H[i] *= this.weights[point];
      return H;
    });
    return this.latestStiffness;
  }
}
