import { IDENTITY_POSE } from '../../geometry/pose.js';
import { heldPoints } from '../../geometry/support.js';
import { solveSymmetric } from '../../numerics/decompositions.js';
import { fromColumns, multiply, transposedMultiply, zeros, type Matrix } from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/statistics.js';
import { add, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { addScaled, difference } from '../../numerics/vector.js';
import { contactPotential, skinOf, type Skin } from '../contact.js';
import type { Loads, Patch } from '../loads.js';
import type { Instant, System } from '../stepper.js';
import { BodyParts } from './body-parts.js';
import type { ReducedBody } from './body.js';
import { ReducedElasticity } from './elasticity.js';
import { HeldSprings } from './held-springs.js';
import { coefficientsOf, meanDisplacement, meanMomentsOf, MomentTerm, type Springs } from './moments.js';
import { advance, configurationOf, minimizeReduced, RIDGE, type Expansion } from './newton.js';
import { RIGID_UNKNOWNS, type Configuration, type ReducedState, type Term } from './space.js';
import type { ReducedPoints } from './terms.js';

/** As a share of the body's radius. */
const TOLERANCE = 1e-5;
/** The penalty that meets a hold other than the model's own, in units of Young's modulus times the radius. */
const HOLD_STIFFNESS = 300;
/** A solve that takes more iterations than this has outgrown its elastic Hessian. */
const QUICK_ITERATIONS = 3;

/** The paper's implicit step in the latent space. The coordinates are the coefficients of `moments.ts`, then z. */
export class ReducedSystem implements System {
  readonly coordinates: Float64Array;
  state: ReducedState;
  /** Hears of each Newton iteration. */
  onIterate?: (state: ReducedState) => void;
  private configuration: Configuration;
  private readonly restCoefficients: Float64Array;
  private readonly mass: number;
  private readonly elasticity: ReducedElasticity;
  private readonly springs: Springs;
  private readonly patchMoments: Map<Patch, Matrix>;
  private readonly handleMoments: Matrix[];
  /** Whether the pose is free: it is unless the scene holds all of the model's support. */
  private readonly rigid: boolean;
  private readonly contact?: { skin: Skin; points: ReducedPoints };
  private solved?: Instant;
  private fresh: boolean = true;
  private latest?: { h: number; change: Float64Array; expansion: Expansion; grips: string };

  constructor(
    private readonly body: ReducedBody,
    private readonly loads: Loads,
    /** For a caller that steers the simulation: a state other than rest, terms that it may change, and its tolerance. */
    private readonly live: { start?: ReducedState; terms?: Term[]; tolerance?: number } = {},
  ) {
    const { space, volume, material, masses } = body;
    const rest = { latent: new Float64Array(space.latentSize), pose: IDENTITY_POSE };
    const supported = heldPoints(space.support, volume.positions).map((inside, vertex) =>
      masses[vertex] > 0 ? inside : 0,
    );
    const supportSize = sum(supported);
    this.rigid = supportSize === 0 || loads.held.vertices.filter((vertex) => supported[vertex]).length < supportSize;
    this.state = live.start ? this.allowed(live.start) : rest;
    this.configuration = configurationOf(space, this.state);
    this.restCoefficients = coefficientsOf(configurationOf(space, rest));
    this.coordinates = this.coordinatesOf(this.state);
    this.mass = sum(masses);
    this.elasticity = new ReducedElasticity(body.cubature, material);
    const parts = BodyParts.of(body);
    const patches = [loads.held, ...[...loads.forces, ...loads.handles].map(({ patch }) => patch)];
    this.patchMoments = new Map(patches.map((patch) => [patch, parts.moments(patch)]));
    this.handleMoments = loads.handles.map(({ patch, turns }) =>
      turns ? meanMomentsOf(parts.moments(patch)) : parts.moments(patch),
    );
    this.springs = new (this.rigid ? MomentTerm : HeldSprings)(this.restCoefficients);
    if (loads.obstacles.length === 0) return;
    const { boundary, points } = parts.surface();
    this.contact = { skin: skinOf(boundary, material.young), points };
  }

  /** What `coordinates` would be in another state. */
  coordinatesOf(state: ReducedState): Float64Array {
    const configuration = configurationOf(this.body.space, this.allowed(state));
    return Float64Array.from([...coefficientsOf(configuration), ...configuration.z]);
  }

  /** The newtons that each handle exerts on the body, as of the latest solve. */
  handleForces(): Vec3[] {
    const { solved, restCoefficients } = this;
    const change = difference(this.coordinates.subarray(0, restCoefficients.length), restCoefficients);
    return this.loads.handles.map((handle, i) => {
      const offset = solved && handle.at(solved.time);
      if (!offset) return [0, 0, 0];
      const stretch = subtract(scale(offset, solved.share), meanDisplacement(this.handleMoments[i], change));
      return scale(stretch, handle.stiffness);
    });
  }

  /**
   * How z, the shift and the turn would have differed in the latest step, had a handle been led further: a column for each
   * handle and axis, which is zero while it has no hold.
   */
  handleResponses(): Matrix {
    const { solved, latest, configuration, restCoefficients } = this;
    const [unknowns, { handles }] = [this.body.space.basisSize + RIGID_UNKNOWNS, this.loads];
    if (!solved || !latest) return zeros(unknowns, 3 * handles.length);
    const work = new MomentTerm(restCoefficients);
    const forces = handles.flatMap((handle, i) =>
      range(3).map((axis) => {
        const force = new Float64Array(unknowns);
        if (!handle.at(solved.time)) return force;
        work.restart(restCoefficients);
        work.push(this.handleMoments[i], range(3).map((other) => (other === axis ? -handle.stiffness : 0)) as Vec3);
        work.energy(configuration, force);
        return force;
      }),
    );
    const { hessian, chain } = latest.expansion;
    return transposedMultiply(chain, solveSymmetric(hessian, multiply(chain, fromColumns(forces)), RIDGE));
  }

  uniformMotion(velocity: Vec3): Float64Array {
    const rates = new Float64Array(this.coordinates.length);
    if (this.rigid) rates.set(velocity);
    return rates;
  }

  solve(instant: Instant): boolean {
    const { space, metric } = this.body;
    const { inertia } = instant;
    const carried = this.latest?.h === inertia?.h ? this.latest : undefined;
    const grips = this.loads.handles.map((handle) => handle.at(instant.time) !== undefined).join();
    // A Hessian that is too stiff would pass any state as converged, so none is kept where a spring may have let go.
    const isSteady = carried?.grips === grips && !this.rigid && !this.contact && !this.live.terms;
    const problem = {
      terms: this.termsAt(instant),
      rigid: this.rigid,
      tolerance: (this.live.tolerance ?? TOLERANCE) * space.radius,
      fresh: this.fresh,
      expansion: isSteady && !this.fresh ? carried.expansion : undefined,
      onIterate: this.onIterate,
    };
    const start = carried ? advance(space, this.state, carried.change) : this.state;
    const { state, converged, iterations, expansion } = minimizeReduced(space, metric, problem, start);
    this.fresh = iterations > QUICK_ITERATIONS;
    this.latest = undefined;
    if (!converged) return false;

    const configuration = configurationOf(space, state);
    if (inertia) {
      // The next step starts from this one repeated, without its turn.
      const change = new Float64Array(space.latentSize + (this.rigid ? RIGID_UNKNOWNS : 0));
      change.set(addScaled(state.latent.slice(), -1, this.state.latent));
      if (this.rigid) change.set(subtract(configuration.origin, this.configuration.origin), space.latentSize);
      this.latest = { h: inertia.h, change, expansion, grips };
    }
    this.solved = instant;
    this.state = state;
    this.configuration = configuration;
    this.coordinates.set(coefficientsOf(configuration));
    this.coordinates.set(configuration.z, this.restCoefficients.length);
    return true;
  }

  /** A support that is held stays in its place at rest. */
  private allowed(state: ReducedState): ReducedState {
    return this.rigid ? state : { latent: state.latent, pose: IDENTITY_POSE };
  }

  private termsAt(instant: Instant): Term[] {
    const { time, share, inertia } = instant;
    const { body, loads, mass, restCoefficients, springs, contact } = this;
    const size = restCoefficients.length;
    const momentsFor = (patch: Patch): Matrix => this.patchMoments.get(patch) as Matrix;
    springs.restart(this.coordinates.slice(0, size));
    const terms: Term[] = [this.elasticity, springs, ...(this.live.terms ?? [])];

    springs.push(body.moments, scale(loads.gravity, share * mass));
    if (loads.held.vertices.length > 0)
      springs.pull(momentsFor(loads.held), restCoefficients, HOLD_STIFFNESS * body.material.young * body.space.radius);
    for (const force of loads.forces) springs.push(momentsFor(force.patch), scale(force.at(time) ?? [0, 0, 0], share));
    for (const [i, handle] of loads.handles.entries()) {
      const offset = handle.at(time);
      if (!offset) continue;
      const target = restCoefficients.slice();
      target.set(add(pointAt(target, 0), scale(offset, share)));
      springs.pull(this.handleMoments[i], target, handle.stiffness);
    }
    if (inertia) {
      const { h, base, predicted } = inertia;
      springs.pull(body.moments, predicted.subarray(0, size), mass / h ** 2);
      if (loads.damping.mass > 0) springs.pull(body.moments, base.subarray(0, size), (loads.damping.mass * mass) / h);
      if (loads.damping.stiffness > 0)
        terms[0] = this.elasticity.damped(base.subarray(size), loads.damping.stiffness / h);
    }
    if (contact)
      terms.push(
        contact.points.term(
          contactPotential(
            loads.obstacles,
            contact.skin,
            contact.points.positions(this.configuration),
            inertia?.h,
            instant,
          ),
        ),
      );
    return terms;
  }
}
