import type { Box } from '../../src/geometry/mesh.js';
import { blend, ellipsoid, taper, type Solid } from '../../src/geometry/surface/solids.js';
import { add, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { normalOf } from '../scenes/lighting.js';

/**
 * The model unit, in metres: near a millimetre, and such that the duck's diagonal is 0.15 m. The duck faces +x, sits
 * on y = 0, and is symmetric in z.
 */
export const UNIT = 0.945e-3;

/** Holds the duck, with room to spare. */
export const DUCK_BOUNDS: Box = { min: [-0.057, -0.005, -0.04], max: [0.06, 0.095, 0.04] };

const belly = ellipsoid([-2, 19, 0], [40, 25, 29]);
const chest = ellipsoid([17, 22, 0], [25, 23, 24]);
const tail = taper([-26, 26, 0], 17, [-49, 51, 0], 4);
const neck = taper([16, 36, 0], 13, [19, 56, 0], 12.5);
const skull = ellipsoid([20, 69.5, 0], [21.5, 21.5, 20.5]);
const cheek = ellipsoid([26, 63, 8], [13, 11, 12]);
const upperBill = ellipsoid([44, 64.5, 0], [14.5, 4.6, 12]);
const lowerBill = ellipsoid([40, 61.6, 0], [13, 4.6, 10]);
const feathers = [
  taper([6, 26, 24.5], 9.5, [-24, 38, 22.5], 4.8),
  taper([6, 25, 25], 9.5, [-24, 28, 26], 4.8),
  taper([5, 24, 25], 9.5, [-16, 19, 27.5], 4.6),
];

/** Near the signed distance to the duck's surface, in metres: negative inside. */
export const duckSolid: Solid = (x, y, z) => UNIT * duck(x / UNIT, y / UNIT, Math.abs(z) / UNIT);

/** The point of the surface that a nearby point falls onto along the normal. */
export function ontoDuck(point: Vec3): Vec3 {
  let moved = point;
  for (let i = 0; i < 4; i++) moved = add(moved, scale(normalOf(duckSolid, moved), -duckSolid(...moved)));
  return moved;
}

/** The two halves of the beak, with their corners curled up into a smile. */
export function beak(x: number, y: number, z: number): number {
  const level = uncurl(x, y, z);
  return blend(upperBill(x, level, z), lowerBill(x, level, z), 2.5);
}

/** The height that a point of the beak had before the curl. */
export function uncurl(x: number, y: number, z: number): number {
  return y - 0.02 * z * z - 0.011 * (x - 45) ** 2;
}

export function trunk(x: number, y: number, z: number): number {
  return blend(blend(belly(x, y, z), chest(x, y, z), 6), tail(x, y, z), 10);
}

export function wing(x: number, y: number, z: number): number {
  return blend(blend(feathers[0](x, y, z), feathers[1](x, y, z), 2), feathers[2](x, y, z), 2);
}

export function head(x: number, y: number, z: number): number {
  return blend(skull(x, y, z), cheek(x, y, z), 3);
}

function duck(x: number, y: number, z: number): number {
  const body = blend(blend(trunk(x, y, z), wing(x, y, z), 3), neck(x, y, z), 7);
  const whole = blend(body, blend(head(x, y, z), beak(x, y, z), 2.5), 4);
  return -blend(-whole, y, 4);
}
