import type { Surface, Volume } from '../../geometry/mesh.js';
import { tetrahedralize } from '../../geometry/meshing/tetrahedralize.js';

/** The tetrahedra that a run works on. */
export function volumeOf(surface: Surface, vertices: number): Volume {
  return tetrahedralize(surface, { vertices, keepThinParts: true });
}
