import type { Motion } from '../../geometry/motion.js';
import { dropUnusedVertices } from '../../geometry/surface/compact.js';
import type { Skin } from './format.js';

/** The motion of only those vertices that a triangle uses, in their order. */
export function boundaryOnly(motion: Motion, { triangles, colors, filmed }: Skin): { motion: Motion; skin: Skin } {
  const { positions, cells, sources } = dropUnusedVertices(motion.rest, triangles);
  const select = (values: Float32Array): Float32Array =>
    new Float32Array(positions.length).map((_, i) => values[3 * sources[Math.floor(i / 3)] + (i % 3)]);
  return {
    motion: { rest: positions, shapes: motion.shapes.map(select), frames: motion.frames },
    skin: { triangles: cells, colors: colors && select(colors), filmed },
  };
}
