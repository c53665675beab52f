import { cross, dot, length, subtract, type Vec3 } from '../../numerics/vec3.js';

/** The angles between a tetrahedron's faces at its six edges, in degrees. */
export function dihedralAngles([a, b, c, d]: Vec3[]): number[] {
  return [
    angleAtEdge(a, b, c, d),
    angleAtEdge(a, c, b, d),
    angleAtEdge(a, d, b, c),
    angleAtEdge(b, c, a, d),
    angleAtEdge(b, d, a, c),
    angleAtEdge(c, d, a, b),
  ];
}

function angleAtEdge(from: Vec3, to: Vec3, left: Vec3, right: Vec3): number {
  const edge = subtract(to, from);
  const m = cross(edge, subtract(left, from));
  const n = cross(edge, subtract(right, from));
  return (Math.atan2(length(cross(m, n)), dot(m, n)) * 180) / Math.PI;
}
