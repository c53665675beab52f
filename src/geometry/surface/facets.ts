import { add, cross, dot, length, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import type { Surface } from '../mesh.js';

export function cornersOf({ positions, triangles }: Surface, triangle: number): [Vec3, Vec3, Vec3] {
  return [
    pointAt(positions, triangles[3 * triangle]),
    pointAt(positions, triangles[3 * triangle + 1]),
    pointAt(positions, triangles[3 * triangle + 2]),
  ];
}

export function centroidOf(points: Vec3[]): Vec3 {
  return scale(points.reduce(add), 1 / points.length);
}

/** A triangle's normal, as long as the triangle's area. */
export function areaVector([a, b, c]: Vec3[]): Vec3 {
  return scale(cross(subtract(b, a), subtract(c, a)), 1 / 2);
}

/**
 * A surface's area, and the signed volume that it encloses. The volume is summed over cones from the centre of area,
 * which makes it zero for a flat sheet and nearly right for a surface with holes.
 */
export function measureSurface(surface: Surface): { area: number; volume: number } {
  const count = surface.triangles.length / 3;
  let area = 0;
  let moment: Vec3 = [0, 0, 0];
  for (let triangle = 0; triangle < count; triangle++) {
    const corners = cornersOf(surface, triangle);
    const size = length(areaVector(corners));
    area += size;
    moment = add(moment, scale(centroidOf(corners), size));
  }
  const center = scale(moment, 1 / (area || 1));
  let volume = 0;
  for (let triangle = 0; triangle < count; triangle++) {
    const corners = cornersOf(surface, triangle);
    volume += dot(subtract(corners[0], center), areaVector(corners)) / 3;
  }
  return { area, volume };
}
