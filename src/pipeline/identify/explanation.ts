import { ArcCorrection } from '../../fem/arc.js';
import type { BodyData } from '../../fem/body.js';
import { LinearBody, type Modes } from '../../fem/linear-body.js';
import type { Material } from '../../fem/neo-hookean.js';
import { embedPoints, interpolate, type Embedding } from '../../geometry/queries/embedding.js';
import { heldPoints, type Support } from '../../geometry/support.js';
import { invertSymmetric } from '../../numerics/decompositions.js';
import {
  columnsOf,
  diagonalMatrix,
  fromColumns,
  fromRows,
  matrixOf,
  multiply,
  rowOf,
  times,
  transpose,
  transposedMultiply,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { length, pointAt, type Vec3 } from '../../numerics/vec3.js';
import { addScaled, norm } from '../../numerics/vector.js';
import { inBatches } from '../workers/pool.js';
import { isDuring, type Episode } from './episodes.js';
import { fingertipLoads } from './fingertip.js';
import { equationsOf, type Footage } from './footage.js';
import { shapesAt } from './measurements.js';
import { smooth, type Oscillators, type Smoothed } from './smoother.js';

/** Something that pushes a held body at one place. */
export interface Touch extends Episode {
  at: Vec3;
  /** The way that it mostly pushes, as a unit vector; zero until that is known. */
  direction: Vec3;
}

/** Physics that may account for a held body's motion. */
export interface Explanation {
  support: Support;
  /** With the stiffness field, and a modulus that is left as it was given. */
  material: Material;
  /** The true modulus over that one. */
  stiffening: number;
  /** Rayleigh's beta, in seconds. */
  damping: number;
  touches: Touch[];
  /** When it is pushed by something that is not among the touches. */
  unexplained: Episode[];
}

/** The motion under an explanation that fits the footage best. */
export interface ExplainedMotion extends Smoothed {
  modes: Modes;
  /** The modes at the measured points. */
  shapes: Matrix;
  /** For each touch, how a unit force along each axis drives the modes: three rows. */
  drives: Matrix[];
  /** For each touch and frame, its force under the modulus as given. */
  pushes: Vec3[][];
  precisions: Matrix[];
  oscillators: Oscillators;
}

/** Higher ones follow their loads without inertia, and are in the touches' static responses. */
const DYNAMIC_MODES = 6;
/** The force that the model may lack, as a share of the motion about then, and of the clip's largest. */
const MODEL_FORCE = { present: 0.03, largest: 0.003 };
/** The frames on each side over which a motion's size, and a touch's force, are taken. */
const ENVELOPE = { motion: 4, push: 1 };
/** How far a force may differ from what was last found, along its direction and across it, as shares of it. */
const PUSH_SPREAD = { along: 3, across: 0.15, weakest: 0.1 };
/** Frames whose whole shapes are held at once. */
const OFFSET_FRAMES = 32;

/** Fits explanations of one clip. */
export class Explainer {
  readonly body: LinearBody;
  readonly embedding: Embedding;
  private inertialLoads: Float64Array[] = [];

  /** @param points the measured ones */
  constructor(solid: BodyData, points: Float64Array) {
    this.body = new LinearBody(solid.volume, solid.material);
    this.embedding = embedPoints(solid.volume, points);
  }

  /** The lowest modes and the responses to forces at some places. It leaves the body in that support and material. */
  subspace(
    { support, material }: Pick<Explanation, 'support' | 'material'>,
    places: Vec3[],
  ): Pick<ExplainedMotion, 'modes' | 'shapes' | 'drives'> {
    const { body } = this;
    body.changeMaterial(material);
    if (body.hold(support)) this.inertialLoads = columnsOf(body.inertialLoads(DYNAMIC_MODES));
    const loads = places.map((place) => fingertipLoads(body.elastic, place));
    const modes = body.modesOf(fromColumns([...this.inertialLoads, ...loads.flat()]));
    return {
      modes,
      shapes: shapesAt(this.embedding, modes.shapes),
      drives: loads.map((axes) => multiply(fromRows(axes), modes.shapes)),
    };
  }

  /** For each frame, what linear elasticity misses of the measured points' displacements. */
  offsetsOf(support: Support, { modes, motion }: Pick<ExplainedMotion, 'modes' | 'motion'>): Float64Array[] {
    const { elastic, volume } = this.body;
    const arc = new ArcCorrection(elastic, heldPoints(support, volume.positions));
    const shapes = transpose(modes.shapes);
    return inBatches(motion, OFFSET_FRAMES).flatMap((batch) => {
      const linear = multiply(fromRows(batch), shapes);
      return batch.map((_, t) => interpolate(this.embedding, arc.ofLinear(rowOf(linear, t))));
    });
  }

  /** @param sizes how large the motion and the forces are expected to be */
  explain(explanation: Explanation, footage: Footage, sizes: Sizes): ExplainedMotion {
    const { touches, stiffening, damping } = explanation;
    const subspace = this.subspace(
      explanation,
      touches.map(({ at }) => at),
    );
    const frequencies = subspace.modes.frequencies.map((frequency) => frequency * Math.sqrt(stiffening));
    const oscillators = { times: footage.times, frequencies, damping };
    const spreads = touches.map((touch, c) => spreadsOf(touch, sizes.pushes[c]));
    const largest = Math.max(...sizes.motion);
    const precisions = footage.times.map((_, t) => {
      const covariance = diagonalMatrix(
        lackingForces(explanation, oscillators, sizes, largest, t).map((force) => force ** 2),
      );
      subspace.drives.forEach((B, c) => {
        if (isDuring(touches[c], t))
          addScaled(covariance.data, 1, transposedMultiply(B, multiply(spreads[c][t], B)).data);
      });
      return invertSymmetric(covariance);
    });
    const smoothed = smooth(oscillators, equationsOf(footage, subspace.shapes), precisions);
    const pushes = subspace.drives.map((B, c) =>
      smoothed.forces.map((r, t) => pointAt(times(spreads[c][t], times(B, times(precisions[t], r))), 0)),
    );
    return { ...smoothed, ...subspace, pushes, precisions, oscillators };
  }
}

/** In each frame: the motion's norm in K, and each touch's force. */
export interface Sizes {
  motion: number[];
  pushes: number[][];
}

export function sizesOf({ motion, pushes }: Pick<ExplainedMotion, 'motion' | 'pushes'>): Sizes {
  return { motion: motion.map(norm), pushes: pushes.map((forces) => forces.map(length)) };
}

function peakAbout(values: number[], t: number, reach: number): number {
  return Math.max(...values.slice(Math.max(0, t - reach), t + reach + 1));
}

/** The covariance of a touch's force in each frame. One with no direction yet may push any way. */
function spreadsOf(touch: Touch, pushes: number[]): Matrix[] {
  const { direction } = touch;
  const weakest = PUSH_SPREAD.weakest * Math.max(...pushes);
  const across = length(direction) > 0 ? PUSH_SPREAD.across : PUSH_SPREAD.along;
  const none = zeros(3, 3);
  return pushes.map((_, t) => {
    if (!isDuring(touch, t)) return none;
    const size = Math.max(peakAbout(pushes, t, ENVELOPE.push), weakest);
    return matrixOf(
      3,
      3,
      (i, j) => size ** 2 * (PUSH_SPREAD.along ** 2 * direction[i] * direction[j] + (i === j ? across ** 2 : 0)),
    );
  });
}

/** For each mode, the standard deviation of the force that the touches do not account for. */
function lackingForces(
  { unexplained }: Explanation,
  { times, frequencies }: Oscillators,
  sizes: Sizes,
  largest: number,
  t: number,
): number[] {
  const present = peakAbout(sizes.motion, t, ENVELOPE.motion);
  const usual = unexplained.some((episode) => isDuring(episode, t))
    ? largest
    : MODEL_FORCE.present * present + MODEL_FORCE.largest * largest;
  // The ends have no acceleration, so there a slow mode may have any force.
  const step = t === 0 ? times[1] - times[0] : t === times.length - 1 ? times[t] - times[t - 1] : Infinity;
  return frequencies.map((frequency) => usual + present / (frequency * step) ** 2);
}
