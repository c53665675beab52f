import type { Surface, Volume } from '../../geometry/mesh.js';
import { tetrahedralizeGraded } from '../../geometry/meshing/graded/index.js';
import { tetrahedralize } from '../../geometry/meshing/tetrahedralize.js';
import { defineTask } from '../workers/task.js';

/** The tetrahedra that a run works on. */
export function volumeOf(surface: Surface, vertices: number): Volume {
  return tetrahedralizeGraded(surface, vertices);
}

/** The coarse mesh keeps thin parts thickened: with nothing yet known to hold it, a true stem would buckle at any noise. */
export const volumeTask = defineTask(
  import.meta.url,
  'volumeTask',
  () =>
    ({ surface, vertices, coarse }: { surface: Surface; vertices: number; coarse?: boolean }) =>
      coarse ? tetrahedralize(surface, { vertices, keepThinParts: true }) : volumeOf(surface, vertices),
);
