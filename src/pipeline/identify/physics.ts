import type { Material } from '../../fem/neo-hookean.js';
import type { Grip } from '../../fem/scene.js';
import type { Support } from '../../geometry/support.js';
import type { Matrix } from '../../numerics/matrix.js';

/** How a body is held. A free one has `none`, or a `table` if gravity and friction on one explain its motion. */
export type SupportKind = 'stand' | 'clamp' | 'still part' | 'given' | 'table' | 'none';

/** Which values the clip settles. The others are defaults, or fits that are not sure. */
export interface Settled {
  stiffness: boolean;
  damping: boolean;
  variation: boolean;
  poisson: boolean;
}

export const NOTHING_SETTLED: Settled = { stiffness: false, damping: false, variation: false, poisson: false };

/** How a held body swings when it is let go. A trained model's modulus is scaled until it swings so too. */
export interface Swing {
  /** The inertial forces of the shape that it swings in, on the mesh's vertices. */
  load: Float64Array;
  /** In radians a second. */
  frequency: number;
  /** Rayleigh's beta, in seconds. */
  damping: number;
}

/** What is known of the object before a model of it is trained. */
export interface Physics {
  kind: SupportKind;
  support: Support;
  /** With a nominal modulus: only its variation and Poisson's ratio bear on training. */
  material: Material;
  swing?: Swing;
  settled: Settled;
  /** When and where a held body is touched, in seconds from the first frame. Undefined where that was not found. */
  grips?: Grip[];
  explained?: Explained;
}

/** Each lifted frame's shape under the physics, and the forces that hold it there. */
export interface Explained {
  /** These times a frame's `amounts` give its linear displacement and its forces. */
  shapes: Matrix;
  forces: Matrix;
  amounts: Float64Array[];
  /** For each frame, from 0 where the physics misses the picture to 1 where it leaves only noise. */
  trust: number[];
  /** Of the lowest mode under the nominal modulus, in radians a second. */
  frequency: number;
}

/** A handle of this share of the body's size moves about what a fingertip does. */
export const GRIP_RADIUS = 0.1;
