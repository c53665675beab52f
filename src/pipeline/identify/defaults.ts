import type { Material } from '../../fem/neo-hookean.js';
import type { Damping } from '../../fem/scene.js';

/** Soft rubber. The lift's weights are relative to the modulus, so it does not change the filmed motion. */
export const USUAL_MATERIAL: Material = { young: 1e5, poisson: 0.4, density: 1000 };
/** A little, so that a body comes to rest. */
export const USUAL_DAMPING: Damping = { mass: 0, stiffness: 0.002 };
/** Of the lowest mode, when none is measured: a toy that swings a few times. */
export const USUAL_DAMPING_RATIO = 0.05;
/** From foam to rubber. Nearer to a half, linear tetrahedra lock. */
export const POISSON_RANGE = [0, 0.45] as const;
