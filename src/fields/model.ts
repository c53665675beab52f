import type { Material } from '../fem/neo-hookean.js';
import type { CubatureRule } from '../fem/reduced/elasticity.js';
import type { ReducedSpace, ReducedState } from '../fem/reduced/space.js';
import type { Damping, Grip } from '../fem/scene.js';
import type { Motion } from '../geometry/motion.js';
import type { Pose } from '../geometry/pose.js';
import { rowOf, transpose, type Matrix } from '../numerics/matrix.js';
import { range } from '../numerics/statistics.js';
import type { Vec3 } from '../numerics/vec3.js';
import { evaluateField, evaluateFieldGradient, type BasisField } from './basis-field.js';
import type { Encoder } from './encoder.js';
import { decode, Decoding, type LatentMap } from './latent-map.js';
import { evaluateMeshBasis, evaluateMeshBasisGradient, type MeshBasis } from './mesh-basis.js';

export type Basis = BasisField | MeshBasis;

/** The three trained parts of a model. */
export interface Networks {
  field: BasisField;
  latentMap: LatentMap;
  encoder: Encoder;
}

/** The two that give shapes. */
export type Decoder = Omit<Networks, 'encoder'>;

/** The object's state in one frame of the video. */
export interface ModelFrame {
  /** Its number in the whole video. */
  frame: number;
  /** Seconds from the video's first frame. */
  time: number;
  latent: Float64Array;
  pose: Pose;
}

/** A filmed object: x(x0, t) = R_t (x0 + W(x0) f(q_t)) + p_t. */
export interface Model extends Omit<Networks, 'field'> {
  field: Basis;
  frames: ModelFrame[];
  /** What a simulation uses unless its scene says otherwise. */
  material: Material;
  damping: Damping;
  /** The points that the material was calibrated with. Absent from models of format version 1, and from `train`'s. */
  cubature?: CubatureRule;
  /** The clip as simulation alone acts it out. Only `run` gives one. */
  reenactment?: Reenactment;
}

export interface Reenactment {
  contacts: Contact[];
  /** One for each of the model's frames. */
  states: ReducedState[];
}

/** A touch, in the seconds since the model's first frame, with the greatest force that it takes in the simulation. */
export interface Contact extends Grip {
  newtons: Vec3;
}

/**
 * W at some rest positions, given as x, y, z each. Row 3 p + i of the result is axis i at point p, and has r columns.
 */
export function evaluateBasis({ field }: Pick<Model, 'field'>, points: Float64Array): Matrix {
  return 'volume' in field ? evaluateMeshBasis(field, points) : evaluateField(field, points);
}

/** The networks as the simulator sees them. */
export function reducedSpaceOf({ field, latentMap }: Pick<Model, 'field' | 'latentMap'>): ReducedSpace {
  // A solver asks for f and then for its derivatives, at one code.
  let latest: Decoding | undefined;
  const at = (q: Float64Array): Decoding => (latest?.isAt(q) ? latest : (latest = new Decoding(latentMap, q)));
  return {
    latentSize: latentMap.linear.rows,
    basisSize: latentMap.linear.columns,
    center: field.center,
    radius: field.radius,
    support: field.support,
    basisAt: (points) => evaluateBasis({ field }, points),
    basisGradientAt: (points) =>
      'volume' in field ? evaluateMeshBasisGradient(field, points) : evaluateFieldGradient(field, points),
    decode: (q) => at(q).value(),
    jacobian: (q) => at(q).jacobian(),
    slope: (q, weights) => at(q).slope(weights),
    curvature: (q, weights) => at(q).curvature(weights),
  };
}

/**
 * The filmed motion of any points of the object, such as the vertices of a mesh that the model has never seen.
 *
 * @param restPositions x, y, z of each point, in the coordinates of the run's rest shape
 * @example
 * const motion = resample(model, surface.positions);
 * const vertices = positionsAt(motion, 12);
 */
export function resample(model: Model, restPositions: Float64Array): Motion {
  const columns = transpose(evaluateBasis(model, restPositions));
  return {
    rest: restPositions,
    shapes: range(columns.rows).map((column) => Float32Array.from(rowOf(columns, column))),
    frames: model.frames.map(({ time, latent, pose }) => ({ time, pose, weights: decode(model.latentMap, latent) })),
  };
}
