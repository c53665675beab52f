import type { PointPotential } from '../fem/point-potential.js';
import type { ReducedBody } from '../fem/reduced/body.js';
import { ReducedElasticity } from '../fem/reduced/elasticity.js';
import { HeldSprings } from '../fem/reduced/held-springs.js';
import { coefficientsOf, meanSquare, MomentTerm } from '../fem/reduced/moments.js';
import { configurationOf, minimizeReduced, type ReducedOutcome } from '../fem/reduced/newton.js';
import type { ReducedState, Term } from '../fem/reduced/space.js';
import { quadraticTerm, ReducedPoints } from '../fem/reduced/terms.js';
import type { Pose } from '../geometry/pose.js';
import { isFree } from '../geometry/support.js';
import { identity, type Matrix } from '../numerics/matrix.js';
import { mean, range, sum } from '../numerics/statistics.js';
import { addScaled } from '../numerics/vector.js';
import type { DepthPrior } from './depth-prior.js';
import { encode, fittedFeatures, projectedFeatures, type Encoder } from './encoder.js';
import { reprojectionPotential } from './reprojection.js';
import { isBlank, liftAtRestDepth, viewOfBody, type View } from './view.js';

/** The weights of a frame's objective, beside the elastic energy. */
export interface FrameWeights {
  /** The energy that a unit of reprojection loss is worth. */
  joules: number;
  /** The stiffness, in N/m, of a spring to the starting shape. It settles what the picture leaves open. */
  drag: number;
  metresPerPixel: number;
  /** For a shape that is a guess, whose elasticity cannot be trusted to settle depth. */
  depth?: DepthPrior;
  /** For such a shape that slides on a table: the spring that keeps its sole there, which then settles its distance. */
  table?: DepthPrior;
}

/** A view, and what the lift found in it. */
export interface LoadedView extends View {
  /** A spring to the z of the lifted shape, in N/m. The latent prior is centred there too. */
  guide?: { z: Float64Array; stiffness: number };
  /** Holds the points at the depth that they were lifted to. */
  depth?: PointPotential;
}

/** In pixels. */
const TOLERANCE = 0.02;
/** In units of reprojection loss for a unit of z: enough to keep the body at its rest shape. */
const RIGIDITY = 1e9;
/** The acceleration that costs half a unit of loss, as a multiple of the sequence's usual one. */
const ACCELERATION_ALLOWANCE = 1.5;
const SMOOTHING_SWEEPS = 2;
/** A change to the encoder's answer costs this many times what that shape would cost from rest. */
const TRUST_IN_ENCODER = 1;

/** From what a frame shows to the model's state: the encoder's answer, refined by Newton steps. */
export class FrameEncoder {
  private readonly carried: ReducedPoints;
  private readonly elasticity: ReducedElasticity;
  private readonly identity: Matrix;
  private restStiffness?: Matrix;

  /**
   * @param points the rest positions of the points that the views number
   * @param latentPrior the weight of |z|^2 / 2, which favours shapes like those of the training loads
   */
  constructor(
    private readonly body: ReducedBody,
    private readonly points: Float64Array,
    private readonly weights: FrameWeights,
    private readonly latentPrior: number,
  ) {
    const { space } = body;
    this.carried = new ReducedPoints(space, points);
    this.elasticity = new ReducedElasticity(body.cubature, body.material);
    this.identity = identity(space.basisSize);
  }

  /** The pose near `start` in which the rest shape fits the view best. */
  placeRigidly(view: View, start: Pose): Pose {
    return this.minimize(view, { latent: new Float64Array(this.body.space.latentSize), pose: start }, RIGIDITY, true)
      .state.pose;
  }

  /** The encoder's own answer, for a body in this pose. */
  encode(encoder: Encoder, view: View, pose: Pose): ReducedState {
    const { points, carried } = this;
    const seen = viewOfBody(view, pose);
    if (encoder.features) return { latent: encode(encoder, fittedFeatures(carried.basis, points, seen)), pose };
    const { displacements, masses } = liftAtRestDepth(seen, points);
    return { latent: encode(encoder, projectedFeatures(carried.basis, displacements, masses)), pose };
  }

  /**
   * One Newton step from the encoder's answer toward the pixels. Few points leave depth open, and the least elastic
   * energy settles it worse than the encoder does, which has learnt what a touch looks like.
   */
  stepFrom(start: ReducedState, view: View): ReducedState {
    const { space, metric } = this.body;
    const { joules, metresPerPixel } = this.weights;
    this.restStiffness ??= this.elasticity.stiffnessAt(new Float64Array(space.basisSize));
    const z = space.decode(start.latent);
    const terms = [
      this.carried.term(reprojectionPotential(view, joules)),
      quadraticTerm(z, this.restStiffness, TRUST_IN_ENCODER),
      quadraticTerm(z, this.identity, TRUST_IN_ENCODER * this.latentPrior * joules),
    ];
    const tolerance = TOLERANCE * metresPerPixel;
    return minimizeReduced(space, metric, { terms, rigid: false, tolerance, fresh: false, maxIterations: 1 }, start)
      .state;
  }

  /** The best of the minima reached from these states: a shape and its mirror image in depth can both fit. */
  refine(view: LoadedView, starts: ReducedState[]): ReducedState {
    const outcomes = starts.map((start) =>
      this.minimize(view, start, this.latentPrior, isFree(this.body.space.support)),
    );
    return outcomes.reduce((best, outcome) => (outcome.energy < best.energy ? outcome : best)).state;
  }

  /**
   * Fits a sequence of evenly timed frames together, with a penalty on acceleration. The tracks hold the motion in the
   * picture, so it acts mainly on depth. Each sweep refines every frame with the others fixed.
   */
  smooth(views: LoadedView[], states: ReducedState[]): ReducedState[] {
    const { space, moments } = this.body;
    const smoothed = [...states];
    const shapes = states.map((state) => coefficientsOf(configurationOf(space, state)));
    const accelerationAt = (t: number): Float64Array =>
      shapes[t].map((c, i) => shapes[t - 1][i] - 2 * c + shapes[t + 1][i]);
    const inner = range(states.length - 1).slice(1);
    const usual = mean(inner.map((t) => meanSquare(moments, accelerationAt(t))));
    if (!(usual > 0)) return states;
    for (let sweep = 0; sweep < SMOOTHING_SWEEPS; sweep++) {
      views.forEach((view, t) => {
        // The frame's part in each acceleration that it enters.
        const parts = [
          [t - 1, 1],
          [t, -2],
          [t + 1, 1],
        ].filter(([at]) => at > 0 && at < states.length - 1);
        const weight = sum(parts.map(([, part]) => part * part));
        const target = shapes[t].slice();
        for (const [at, part] of parts) addScaled(target, -part / weight, accelerationAt(at));
        const spring = { target, stiffness: (weight * this.weights.joules) / (ACCELERATION_ALLOWANCE ** 2 * usual) };
        if (!isBlank(view))
          smoothed[t] = this.minimize(view, smoothed[t], this.latentPrior, isFree(space.support), spring).state;
        shapes[t] = coefficientsOf(configurationOf(space, smoothed[t]));
      });
    }
    return smoothed;
  }

  private minimize(
    view: LoadedView,
    start: ReducedState,
    latentPrior: number,
    rigid: boolean,
    pull?: { target: Float64Array; stiffness: number },
  ): ReducedOutcome {
    const { space, metric, moments } = this.body;
    const { joules, drag, metresPerPixel } = this.weights;
    const terms: Term[] = [
      this.elasticity,
      this.carried.term(reprojectionPotential(view, joules)),
      quadraticTerm(view.guide?.z ?? new Float64Array(space.basisSize), this.identity, latentPrior * joules),
    ];
    if (view.guide) terms.push(quadraticTerm(view.guide.z, metric, view.guide.stiffness));
    if (view.depth) terms.push(this.carried.term(view.depth));
    if (rigid || pull) {
      const coefficients = coefficientsOf(configurationOf(space, start));
      const spring = new (rigid ? MomentTerm : HeldSprings)(coefficients);
      spring.pull(moments, pull?.target ?? coefficients, pull?.stiffness ?? drag);
      terms.push(spring);
    }
    return minimizeReduced(space, metric, { terms, rigid, tolerance: TOLERANCE * metresPerPixel, fresh: false }, start);
  }
}
