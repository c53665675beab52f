import type { Box, Surface } from '../mesh.js';
import { dropUnusedVertices } from '../surface/compact.js';
import { boundaryTriangles } from '../volume.js';
import type { Implicit } from './implicit.js';
import { stuffIsosurface } from './stuffing.js';

/**
 * A closed, outward triangle mesh whose vertices lie on the zero set of `inside` (negative inside), cut to `bounds`.
 * It is the boundary of the stuffed solid, so it has none of the slivers that marching cubes leaves.
 */
export function meshIsosurface(inside: Implicit, bounds: Box, spacing: number): Surface {
  const volume = stuffIsosurface(inside, bounds, spacing);
  const { positions, cells } = dropUnusedVertices(volume.positions, boundaryTriangles(volume));
  return { positions, triangles: cells };
}
