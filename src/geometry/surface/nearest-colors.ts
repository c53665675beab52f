import { pointAt } from '../../numerics/vec3.js';
import type { Surface } from '../mesh.js';
import { TriangleTree } from '../queries/triangle-tree.js';
import { colorAt } from './color-at.js';

/** For each vertex of a surface, the colour of the nearest point on another. */
export function nearestColors(source: Surface, { positions, triangles }: Surface): Float32Array | undefined {
  if (!source.colors) return undefined;
  const tree = new TriangleTree(source);
  const colors = new Float32Array(positions.length);
  const color = new Float64Array(3);
  for (const vertex of new Set(triangles)) {
    const { triangle, barycentric } = tree.closestPoint(pointAt(positions, vertex));
    colorAt(source, triangle, ...barycentric, color);
    colors.set(color, 3 * vertex);
  }
  return colors;
}

/** The surface in the nearest colours of another. */
export function coloredLike(source: Surface, surface: Surface): Surface {
  return { ...surface, colors: nearestColors(source, surface), filmed: source.filmed };
}
