import type { Surface } from '../geometry/mesh.js';
import type { Support } from '../geometry/support.js';
import type { Vec3 } from '../numerics/vec3.js';
import type { Material } from './neo-hookean.js';

/** Rayleigh damping: at small strain the force is -(mass M + stiffness K) velocity, with `mass` in 1/s and `stiffness` in s. */
export interface Damping {
  mass: number;
  stiffness: number;
}

/** The part of the body within `radius` of `at`, at rest, during the seconds from `from` up to `until`. */
export interface Grip {
  at: Vec3;
  radius: number;
  from: number;
  until: number;
}

/** Newtons in all, shared by mass. A path is straight between its times, which increase, and constant beyond them. */
export type Force = Grip & ({ newtons: Vec3 } | { path: { time: number; newtons: Vec3 }[] });

/** Where something is moved, from its rest position; straight between the times, which increase. */
export type Path = { time: number; offset: Vec3 }[];

export interface Handle extends Grip {
  path: Path;
  /** Whether only the part's mean displacement is led, so that it can turn and deform. */
  turns?: boolean;
}

export type Shape =
  { plane: { point: Vec3; normal: Vec3 } } | { sphere: { center: Vec3; radius: number } } | { mesh: Surface };
export type Collider = Shape & { friction: number; path?: Path };

export interface Timing {
  duration: number;
  /** Seconds between the frames of the result. */
  step: number;
  substeps: number;
  integrator: 'bdf2' | 'euler';
}

/** What is done to a body, in metres, kilograms and seconds. */
export interface Scene {
  material: Material;
  damping: Damping;
  gravity: Vec3;
  /** Whether the rest shape has sagged under that gravity already. */
  bearsWeight?: boolean;
  /** The filmed frame whose shape, pose and velocity the body has at time 0. Without it, the body starts at rest. */
  start?: { frame: number };
  /** Of the whole body, at the start. It adds to that of a filmed frame. */
  velocity: Vec3;
  hold: Support;
  forces: Force[];
  handles: Handle[];
  colliders: Collider[];
  /** Undefined for a static scene. */
  timing?: Timing;
}
