import { BlockMatrix } from '../numerics/block-matrix.js';
import { CurvatureMemory } from '../numerics/lbfgs.js';
import { backtrack } from '../numerics/line-search.js';
import { SparseCholesky } from '../numerics/sparse-cholesky.js';
import { addScaled, innerProduct } from '../numerics/vector.js';
import { ArcCorrection } from './arc.js';
import type { ElasticBody } from './body.js';
import { withMeanSprings, type MeanSpring } from './mean-springs.js';

/** A term of an objective over a mesh's displacements. */
export interface Potential {
  /** Returns the energy at u, and adds its gradient to `gradient`. */
  energy(u: Float64Array, gradient: Float64Array): number;
  /** Adds a positive semi-definite approximation of the Hessian at u. */
  addHessian(u: Float64Array, matrix: BlockMatrix): void;
  /** A part of the Hessian that does not fit the mesh's pattern, and that `addHessian` leaves out. */
  meanSpring?: MeanSpring;
}

export interface Stopping {
  /** Stop when the next step would move no vertex further than this, in metres. */
  tolerance: number;
  maxIterations: number;
  /** The factor is that of the rest shape, and is turned with the vertices instead of being renewed: R K R^T. */
  keepFactor?: boolean;
  /**
   * Whether a step that overshoots adds Levenberg's damping to the Hessian. Else a part that is nearly loose, such as a
   * leaf, cuts every step short for the whole body. It may stop such a part short of its minimum.
   */
  damped?: boolean;
}

export interface Outcome {
  converged: boolean;
  iterations: number;
  /** Before any last step that was within the tolerance. */
  energy: number;
}

/** A factorisation costs about as much as this many iterations, so one that has served longer is renewed. */
const ITERATIONS_PER_FACTOR = 20;
/** With a factor that is turned, older steps than these no longer fit it. */
const TURNED_MEMORY = 6;
/** A line search that cuts the step below this shows that the factor no longer fits. */
const POOR_STEP = 0.1;
/** What is left of the damping after a factor that fits. */
const EASING = 0.5;

/**
 * Minimises a sum of potentials by Newton's method with a line search. The Cholesky factor is kept across iterations
 * and calls, and serves as the starting Hessian of L-BFGS (Liu, Bouaziz and Kavan 2017).
 */
export class Minimizer {
  private readonly hessian: BlockMatrix;
  private readonly cholesky: SparseCholesky;
  private factored: boolean = false;
  /** On every vertex, in N/m. */
  private damping: number = 0;
  private madeArc?: ArcCorrection;

  /** @param held 1 for each vertex that keeps the displacement it is given */
  constructor(
    private readonly body: ElasticBody,
    private readonly held: Uint8Array,
  ) {
    this.hessian = new BlockMatrix(body.pattern);
    this.cholesky = new SparseCholesky(body.pattern, body.volume.positions);
  }

  get arc(): ArcCorrection {
    return (this.madeArc ??= new ArcCorrection(this.body, this.held));
  }

  /** Improves u in place. The sum of the Hessians must be positive definite on the free vertices. */
  minimize(potentials: Potential[], u: Float64Array, stopping: Stopping): Outcome {
    const { tolerance, maxIterations, keepFactor, damped } = stopping;
    let gradient = new Float64Array(u.length);
    let energy = this.evaluate(potentials, u, gradient);
    const memory = new CurvatureMemory(keepFactor ? TURNED_MEMORY : ITERATIONS_PER_FACTOR);
    const springs = potentials.flatMap(({ meanSpring }) => meanSpring ?? []);
    let solve: ((forces: Float64Array) => Float64Array) | undefined;
    let stale = !this.factored;
    for (let iterations = 0; iterations < maxIterations; iterations++) {
      const fresh = stale || memory.length >= ITERATIONS_PER_FACTOR;
      if (fresh) memory.clear();
      if (fresh && !keepFactor) this.factor(potentials, u);
      if (!solve || fresh || keepFactor) solve = this.solverAt(u, springs, keepFactor);
      const direction = memory.descent(gradient, solve);
      if (direction.every((component) => Math.abs(component) < tolerance)) {
        addScaled(u, 1, direction);
        return { converged: true, iterations, energy };
      }

      const trial = new Float64Array(u.length);
      const trialGradient = new Float64Array(u.length);
      const tryStep = (length: number, curved: boolean): { energy: number } => {
        trial.set(u);
        if (curved) addScaled(trial, 1, this.arc.of(u, direction, length));
        return { energy: this.evaluate(potentials, addScaled(trial, length, direction), trialGradient) };
      };
      const found = backtrack(
        energy,
        innerProduct(gradient, direction),
        (length) => tryStep(length, true),
        () => tryStep(1, false),
      );
      stale = !keepFactor && (!found || found.length < POOR_STEP);
      if (damped && fresh && found) {
        // The curvature along the step was 1 / length times what the Hessian said.
        const assumed = -innerProduct(gradient, direction) / innerProduct(direction, direction);
        this.damping = stale ? this.damping + assumed / found.length : this.damping * EASING;
      }
      if (!found) {
        if (fresh || keepFactor) return { converged: false, iterations, energy };
        continue;
      }
      if (!memory.learn(u, trial, gradient, trialGradient)) stale = true;
      u.set(trial);
      gradient = trialGradient;
      energy = found.trial.energy;
    }
    return { converged: false, iterations: maxIterations, energy };
  }

  private evaluate(potentials: Potential[], u: Float64Array, gradient: Float64Array): number {
    gradient.fill(0);
    let energy = 0;
    for (const potential of potentials) energy += potential.energy(u, gradient);
    this.clearHeld(gradient);
    return energy;
  }

  /** Makes the next `minimize` start with a factor of its own. */
  forget(): void {
    this.factored = false;
    this.damping = 0;
  }

  /** The displacement under small forces, by the latest factor. */
  linearResponse(forces: Float64Array): Float64Array {
    return this.cholesky.solve(
      forces.map((force, i) => (this.held[Math.floor(i / 3)] ? 0 : force)),
      'rough',
    );
  }

  /** Factors the Hessian at u. `minimize` does so when it needs to. */
  factor(potentials: Potential[], u: Float64Array): void {
    this.hessian.values.fill(0);
    for (const potential of potentials) potential.addHessian(u, this.hessian);
    if (this.damping > 0) this.hessian.addDiagonal(new Float64Array(this.held.length).fill(1), this.damping);
    this.hessian.hold(this.held);
    this.factored = false;
    this.cholesky.factor(this.hessian);
    this.factored = true;
  }

  private solverAt(u: Float64Array, springs: MeanSpring[], turned?: boolean): (forces: Float64Array) => Float64Array {
    const solve = turned ? this.turnedSolver(u) : (forces: Float64Array) => this.cholesky.solve(forces, 'rough');
    // Unlike a gradient, a spring's shares may fall on held vertices.
    return springs.length > 0 ? withMeanSprings((forces) => solve(this.clearHeld(forces)), springs, u.length) : solve;
  }

  private clearHeld(forces: Float64Array): Float64Array {
    for (let v = 0; v < this.held.length; v++) if (this.held[v]) forces.fill(0, 3 * v, 3 * v + 3);
    return forces;
  }

  private turnedSolver(u: Float64Array): (forces: Float64Array) => Float64Array {
    const rotations = this.body.vertexRotations(u);
    return (forces) => {
      turn(forces, rotations, 1, 3);
      turn(this.cholesky.solve(forces, 'rough'), rotations, 3, 1);
      return forces;
    };
  }
}

/** Multiplies each vertex's vector by its rotation, or with the strides swapped by its transpose. */
function turn(vectors: Float64Array, rotations: Float64Array, rowStride: number, columnStride: number): void {
  for (let at = 0; at < vectors.length; at += 3) {
    const x = vectors[at];
    const y = vectors[at + 1];
    const z = vectors[at + 2];
    for (let i = 0, row = 3 * at; i < 3; i++, row += rowStride) {
      vectors[at + i] = rotations[row] * x + rotations[row + columnStride] * y + rotations[row + 2 * columnStride] * z;
    }
  }
}
