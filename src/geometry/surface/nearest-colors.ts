import { pointAt } from '../../numerics/vec3.js';
import type { Surface } from '../mesh.js';
import { TriangleTree } from '../queries/triangle-tree.js';

/** For each vertex of a surface, the colour of the nearest point on another. */
export function nearestColors(source: Surface, { positions, triangles }: Surface): Float32Array | undefined {
  if (!source.colors) return undefined;
  const tree = new TriangleTree(source);
  const colors = new Float32Array(positions.length);
  for (const vertex of new Set(triangles)) {
    const { triangle, barycentric } = tree.closestPoint(pointAt(positions, vertex));
    for (let i = 0; i < 9; i++) {
      const corner = Math.floor(i / 3);
      colors[3 * vertex + (i % 3)] +=
        barycentric[corner] * source.colors[3 * source.triangles[3 * triangle + corner] + (i % 3)];
    }
  }
  return colors;
}
