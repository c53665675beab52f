import { normalize, type Vec3 } from '../../numerics/vec3.js';

/** Near the signed distance to a solid: negative inside. */
export type Solid = (x: number, y: number, z: number) => number;

/** The union of two solids, with a fillet wherever their distances differ by less than `width`. */
export function blend(a: number, b: number, width: number): number {
  const overlap = Math.max(0, width - Math.abs(a - b));
  return Math.min(a, b) - (overlap * overlap) / (4 * width);
}

/** f / |grad f|, for f = |p / radii| - 1. */
export function ellipsoid([cx, cy, cz]: Vec3, [rx, ry, rz]: Vec3): Solid {
  return (x, y, z) => {
    const u = (x - cx) / rx;
    const v = (y - cy) / ry;
    const w = (z - cz) / rz;
    const radius = Math.sqrt(u * u + v * v + w * w);
    if (radius === 0) return -Math.min(rx, ry, rz);
    return ((radius - 1) * radius) / Math.sqrt((u / rx) ** 2 + (v / ry) ** 2 + (w / rz) ** 2);
  };
}

/** What a ball sweeps out as it moves along a segment and changes its radius. */
export function taper([ax, ay, az]: Vec3, fromRadius: number, [bx, by, bz]: Vec3, toRadius: number): Solid {
  const span = Math.hypot(bx - ax, by - ay, bz - az);
  const [dx, dy, dz] = normalize([bx - ax, by - ay, bz - az]);
  const sine = (toRadius - fromRadius) / span;
  const tangent = sine / Math.sqrt(1 - sine * sine);
  return (x, y, z) => {
    const along = (x - ax) * dx + (y - ay) * dy + (z - az) * dz;
    const across = Math.sqrt(Math.max(0, (x - ax) ** 2 + (y - ay) ** 2 + (z - az) ** 2 - along * along));
    const nearest = Math.min(span, Math.max(0, along + across * tangent));
    return Math.sqrt((along - nearest) ** 2 + across * across) - fromRadius - sine * nearest;
  };
}
