import { applyPose, composePoses, rotate, rotationAbout, rotationMatrix } from '../../geometry/pose.js';
import { NotPositiveDefiniteError, solveSymmetricVector } from '../../numerics/decompositions.js';
import { backtrack } from '../../numerics/line-search.js';
import {
  multiply,
  symmetricProduct,
  times,
  transpose,
  transposedTimes,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { add, pointAt, subtract } from '../../numerics/vec3.js';
import { addScaled, difference, innerProduct, norm } from '../../numerics/vector.js';
import {
  addToCorner,
  RIGID_UNKNOWNS,
  type Configuration,
  type ReducedSpace,
  type ReducedState,
  type Term,
} from './space.js';

/** Added to a Hessian's diagonal, as a share of its mean, against rounding. */
export const RIDGE = 1e-14;

export interface ReducedProblem {
  terms: Term[];
  /** Whether the pose is an unknown. */
  rigid: boolean;
  /** Stop when the next step would move the body by less than this root mean square, in metres. */
  tolerance: number;
  /** Whether to start with a new elastic Hessian, because the last solve found the old one poor. */
  fresh: boolean;
  /** From the solve of a problem with the same springs, to start with. It is updated in place. */
  expansion?: Expansion;
  maxIterations?: number;
  /** Called at the start and after each step. */
  onIterate?: (state: ReducedState) => void;
}

export interface ReducedOutcome {
  state: ReducedState;
  energy: number;
  converged: boolean;
  iterations: number;
  expansion: Expansion;
}

const MAX_ITERATIONS = 100;
/** Between two Hessians, BFGS updates cost a fraction as much. */
const ITERATIONS_PER_HESSIAN = 6;

export function configurationOf(space: ReducedSpace, { latent, pose }: ReducedState): Configuration {
  return { z: space.decode(latent), R: rotationMatrix(pose.rotation), origin: applyPose(pose, space.center) };
}

/** The state after a step in the latent code and, if it has six more entries, a shift and a turn about the centre. */
export function advance(space: ReducedSpace, { latent, pose }: ReducedState, step: Float64Array): ReducedState {
  const moved = addScaled(latent.slice(), 1, step);
  if (step.length === latent.length) return { latent: moved, pose };
  const rigid = step.subarray(latent.length);
  const { rotation } = composePoses({ rotation: rotationAbout(pointAt(rigid, 1)), translation: [0, 0, 0] }, pose);
  const origin = add(applyPose(pose, space.center), pointAt(rigid, 0));
  return { latent: moved, pose: { rotation, translation: subtract(origin, rotate(rotation, space.center)) } };
}

/** What is worked out at one state, and kept for the next few. */
export interface Expansion {
  hessian: Matrix;
  /** The derivatives of z, the shift and the turn: one row for each unknown. */
  chain: Matrix;
}

/** The objective at one state. */
class Evaluation {
  readonly energy: number = 0;
  /** With respect to the unknowns. */
  readonly gradient: Float64Array;
  private readonly configuration: Configuration;
  private readonly termGradient: Float64Array;

  constructor(
    private readonly space: ReducedSpace,
    private readonly problem: ReducedProblem,
    readonly state: ReducedState,
  ) {
    const { latentSize, basisSize } = space;
    this.configuration = configurationOf(space, state);
    this.termGradient = new Float64Array(basisSize + RIGID_UNKNOWNS);
    for (const term of problem.terms) this.energy += term.energy(this.configuration, this.termGradient);
    this.gradient = new Float64Array(latentSize + (problem.rigid ? RIGID_UNKNOWNS : 0));
    this.gradient.set(space.slope(state.latent, this.termGradient.subarray(0, basisSize)));
    if (problem.rigid) this.gradient.set(this.termGradient.subarray(basisSize), latentSize);
  }

  /** With the latent map's curvature where that leaves it positive definite; else Gauss-Newton's. */
  expand(fresh: boolean): Expansion {
    const { space } = this;
    const chain = zeros(this.gradient.length, this.termGradient.length);
    addToCorner(chain, 1, space.jacobian(this.state.latent));
    for (let i = space.latentSize; i < chain.rows; i++)
      chain.data[i * chain.columns + space.basisSize + i - space.latentSize] = 1;
    const termHessian = zeros(chain.columns, chain.columns);
    for (const term of this.problem.terms) term.addHessian(this.configuration, termHessian, fresh);
    const byUnknown = transpose(chain);
    const gaussNewton = symmetricProduct(multiply(termHessian, byUnknown), byUnknown);
    const newton = { ...gaussNewton, data: gaussNewton.data.slice() };
    addToCorner(newton, 1, space.curvature(this.state.latent, this.termGradient.subarray(0, space.basisSize)));
    return { hessian: descent(newton, this.gradient) ? newton : gaussNewton, chain };
  }
}

/**
 * Minimises a sum of terms over the latent code, and the pose if it is free: Newton's method with a line search.
 * @param metric r x r: the mean square displacement of a change in z
 */
export function minimizeReduced(
  space: ReducedSpace,
  metric: Matrix,
  problem: ReducedProblem,
  start: ReducedState,
): ReducedOutcome {
  let current = new Evaluation(space, problem, start);
  problem.onIterate?.(current.state);
  let { hessian, chain } = problem.expansion ?? current.expand(problem.fresh);
  let age = problem.fresh ? 0 : 1;
  const outcome = (converged: boolean, iterations: number, state: ReducedState = current.state): ReducedOutcome => ({
    state,
    energy: current.energy,
    converged,
    iterations,
    expansion: { hessian, chain },
  });

  const { maxIterations = MAX_ITERATIONS } = problem;
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const direction = descent(hessian, current.gradient);
    if (direction && moveOf(space, metric, chain, direction) < problem.tolerance) {
      return outcome(true, iteration, advance(space, current.state, direction));
    }
    const found = direction && lineSearch(space, problem, current, direction);
    if (!found && age === 0) return outcome(false, iteration);
    if (found) {
      updateBfgs(hessian, found.step, difference(found.next.gradient, current.gradient));
      current = found.next;
      problem.onIterate?.(current.state);
    }
    if (!found || found.shortened || ++age >= ITERATIONS_PER_HESSIAN) {
      ({ hessian, chain } = current.expand(true));
      age = 0;
    }
  }
  return outcome(false, maxIterations);
}

/** -H^-1 gradient, or undefined if H is not positive definite. */
function descent(hessian: Matrix, gradient: Float64Array): Float64Array | undefined {
  try {
    return solveSymmetricVector(hessian, gradient, RIDGE).map((component) => -component);
  } catch (error) {
    if (error instanceof NotPositiveDefiniteError) return undefined;
    throw error;
  }
}

function lineSearch(
  space: ReducedSpace,
  problem: ReducedProblem,
  from: Evaluation,
  direction: Float64Array,
): { next: Evaluation; step: Float64Array; shortened: boolean } | undefined {
  const stepOf = (length: number): Float64Array => direction.map((component) => length * component);
  const found = backtrack(
    from.energy,
    innerProduct(from.gradient, direction),
    (length) => new Evaluation(space, problem, advance(space, from.state, stepOf(length))),
  );
  return found && { next: found.trial, step: stepOf(found.length), shortened: found.length < 1 };
}

/** About how far a step moves the body. */
function moveOf({ basisSize, radius }: ReducedSpace, metric: Matrix, chain: Matrix, step: Float64Array): number {
  const change = transposedTimes(chain, step);
  const z = change.subarray(0, basisSize);
  return (
    Math.sqrt(Math.abs(innerProduct(z, times(metric, z)))) +
    norm(change.subarray(basisSize, basisSize + 3)) +
    radius * norm(change.subarray(basisSize + 3))
  );
}

function updateBfgs(hessian: Matrix, step: Float64Array, change: Float64Array): void {
  const expected = times(hessian, step);
  const [seen, assumed] = [innerProduct(step, change), innerProduct(step, expected)];
  if (!(seen > 0)) return;
  for (let i = 0, at = 0; i < step.length; i++) {
    const gained = change[i] / seen;
    const lost = expected[i] / assumed;
    for (let j = 0; j < step.length; j++) hessian.data[at++] += gained * change[j] - lost * expected[j];
  }
}
