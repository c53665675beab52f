import type { Surface, Volume } from '../../geometry/mesh.js';
import { tetrahedralizeGraded } from '../../geometry/meshing/graded/index.js';
import { defineTask } from '../workers/task.js';

/** The tetrahedra that a run works on. */
export function volumeOf(surface: Surface, vertices: number): Volume {
  return tetrahedralizeGraded(surface, vertices);
}

export const volumeTask = defineTask(
  import.meta.url,
  'volumeTask',
  () => (order: { surface: Surface; vertices: number }) => volumeOf(order.surface, order.vertices),
);
