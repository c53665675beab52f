import fc from 'fast-check';
import type { Box, Surface } from '../../src/geometry/mesh.js';
import { meshIsosurface } from '../../src/geometry/meshing/isosurface.js';
import { Random } from '../../src/numerics/random.js';
import { pointAt, type Vec3 } from '../../src/numerics/vec3.js';
import type { Mask } from '../../src/vision/masks/mask.js';

export const UNIT_BOUNDS: Box = { min: [-1, -1, -1], max: [1, 1, 1] };

/** Checks a property on a fixed sequence of random streams. */
export function forRandom(numRuns: number, check: (random: Random) => void) {
  const property = fc.property(fc.noShrink(fc.nat()), (seed) => check(new Random(seed)));
  fc.assert(property, { seed: 1, numRuns });
}

export function randomPoint(random: Random, reach = 1): Vec3 {
  return [random.uniform(-reach, reach), random.uniform(-reach, reach), random.uniform(-reach, reach)];
}

export function ball(radius: number, [x, y, z]: Vec3 = [0, 0, 0]): Surface {
  const unit = meshIsosurface((x, y, z) => Math.hypot(x, y, z) - 1, UNIT_BOUNDS, 0.25);
  return mapPoints(unit, (p) => [x + radius * p[0], y + radius * p[1], z + radius * p[2]]);
}

/** Its first two triangles are the face at the lowest z. */
export function cuboid(min: Vec3, max: Vec3): Surface {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => [0, 1, 2].map((axis) => ((i >> axis) & 1 ? max : min)[axis]));
  const faces = ['0231', '4576', '0154', '2673', '0462', '1375'];
  return {
    positions: Float64Array.from(corners),
    triangles: Uint32Array.from(faces.flatMap(([a, b, c, d]) => [a, b, c, a, c, d].map(Number))),
  };
}

export function mapPoints({ positions, triangles }: Surface, map: (p: Vec3) => Vec3): Surface {
  return { positions: Float64Array.from(pointsOf(positions).flatMap(map)), triangles };
}

export function pointsOf(positions: Float64Array): Vec3[] {
  return Array.from({ length: positions.length / 3 }, (_, i) => pointAt(positions, i));
}

export function combine(...parts: Surface[]): Surface {
  return parts.reduce((a, b) => ({
    positions: Float64Array.from([...a.positions, ...b.positions]),
    triangles: Uint32Array.from([...a.triangles, ...b.triangles.map((vertex) => vertex + a.positions.length / 3)]),
  }));
}

export function reversed({ positions, triangles }: Surface): Surface {
  return { positions, triangles: triangles.toReversed() };
}

/** Gives every triangle vertices of its own, and flips about half of them. */
export function scramble({ positions, triangles }: Surface, random: Random): Surface {
  const corners = triangles.slice();
  for (let t = 0; t < corners.length; t += 3) if (random.index(2)) corners.subarray(t, t + 3).reverse();
  return {
    positions: Float64Array.from([...corners].flatMap((vertex) => pointAt(positions, vertex))),
    triangles: corners.map((_, i) => i),
  };
}

function directedEdges(triangles: Uint32Array) {
  return Array.from(triangles, (from, i) => [from, triangles[i % 3 === 2 ? i - 2 : i + 1]]);
}

/** Whether every edge is used exactly once in each direction. */
export function isClosedManifold(triangles: Uint32Array) {
  const edges = directedEdges(triangles);
  const keys = new Set(edges.map((edge) => edge.join()));
  return keys.size === edges.length && edges.every(([from, to]) => keys.has(`${to},${from}`));
}

/** Of a closed surface: 2 for each piece, less 2 for each handle. */
export function eulerCharacteristic(triangles: Uint32Array) {
  return new Set(triangles).size - triangles.length / 6;
}

/** The pixels whose centres pass a test. */
export function drawMask(width: number, height: number, contains: (x: number, y: number) => boolean): Mask {
  const data = new Uint8Array(width * height).map((_, i) => +contains((i % width) + 0.5, Math.floor(i / width) + 0.5));
  return { width, height, data };
}
