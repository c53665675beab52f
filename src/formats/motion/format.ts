import type { Surface } from '../../geometry/mesh.js';
import type { Motion } from '../../geometry/motion.js';
import type { Appearance } from '../meshes/appearance.js';

/** What a mesh has besides the positions, which the motion gives. */
export interface Skin extends Pick<Surface, 'triangles' | 'colors' | 'filmed' | 'texture'> {
  /** Of a volume mesh, whose boundary the triangles are. */
  tetrahedra?: Uint32Array;
  appearance?: Appearance;
}

export interface MotionOptions {
  /** The format of the meshes in a folder; OBJ by default. */
  meshFormat?: 'obj' | 'ply';
  /** Whether files that we did not write may be replaced. */
  overwrite?: boolean;
}

/** A way to store a motion. */
export interface MotionFormat {
  /** Throws an InputError if `path` must not, or cannot, be written. */
  check(path: string, overwrite: boolean): Promise<unknown>;
  /** Whether it stores texture coordinates and materials. */
  keepsAppearance?(options: MotionOptions): boolean;
  write(path: string, motion: Motion, skin: Skin, options: MotionOptions): Promise<void>;
}
