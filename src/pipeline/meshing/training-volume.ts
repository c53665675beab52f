import type { Surface, Volume } from '../../geometry/mesh.js';
import { tetrahedralize } from '../../geometry/meshing/tetrahedralize.js';
import { defineTask } from '../workers/task.js';

/** The tetrahedra that a run works on. */
export function volumeOf(surface: Surface, vertices: number): Volume {
  return tetrahedralize(surface, { vertices, keepThinParts: true });
}

export const volumeTask = defineTask(
  import.meta.url,
  'volumeTask',
  () => (order: { surface: Surface; vertices: number }) => volumeOf(order.surface, order.vertices),
);
