import type { Volume } from '../../geometry/mesh.js';
import { fitBoundary } from '../../geometry/meshing/fit-boundary.js';
import { fillOriented } from '../../geometry/meshing/tetrahedralize.js';
import { volumeError } from './misfit.js';
import type { Solid } from './solid.js';

/** A mesh whose volume is off by less than this share keeps the lattice's regular shapes. */
const NEGLIGIBLE_ERROR = 0.02;

/** The built-in mesher: isosurface stuffing, then a fit of the boundary if the volume calls for one. */
export function meshByLattice(solid: Solid, vertices: number): Volume {
  const volume = fillOriented(solid.surface, solid.tree, { vertices, keepThinParts: true, keepSmallParts: true });
  const isRight = Math.abs(volumeError(volume, solid)) < NEGLIGIBLE_ERROR + solid.uncertainty;
  return isRight || solid.volume === 0 ? volume : fitBoundary(volume, solid.tree, solid.volume);
}
