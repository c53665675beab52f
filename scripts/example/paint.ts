import { add, distance, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { ease, linear, mixInto } from '../scenes/color.js';
import type { Paint } from '../scenes/photographer.js';
import { Print } from './print.js';
import { beak, head, ontoDuck, trunk, uncurl, UNIT, wing } from './shape.js';

const RUBBER = linear(0xffd21c);
const WING = linear(0xffb10f);
const BEAK = linear(0xff6f14);
const CREASE = linear(0xa8380a);
const BLUSH = linear(0xff8a4a);
const PUPIL = linear(0x1c1418);
const WHITE = linear(0xffffff);

/** The face, in model units, on the +z side; the other side mirrors it. */
export const EYE = onSurface([33, 76, 12.5]);
const CHEEK = onSurface([28, 64, 19]);
const EYE_RADIUS = 4.3;
const GLINT = onSurface(add(EYE, [-0.7, 1.7, 0.3]));
const SMALL_GLINT = onSurface(add(EYE, [1.6, -1.7, -0.8]));
const NOSTRIL = onSurface([46, 69, 3.2]);
const MOUTH_HEIGHT = 62.3;
const BLUSH_RADIUS = 6.5;

/** The duck's colour at each rest position. */
export const paintDuck: Paint = (rest, color) => {
  const [x, y, z] = mirrored(rest);
  paintParts(rest, color);
  if (nearFace(x, y)) paintFaceDetails(x, y, z, color);
};

/** The same with daisies and dots, which are scattered when they are first needed. */
export function printedPaint(): Paint {
  let print: Print | undefined;
  return (rest, color) => {
    paintDuck(rest, color);
    print ??= new Print(([x, y, z]) => {
      const point: Vec3 = [x, y, Math.abs(z)];
      const fromEye = distance(point, EYE) - EYE_RADIUS - 2;
      return Math.min(fromEye, distance(point, CHEEK) - BLUSH_RADIUS / 2, beak(...point) - 1.5);
    });
    print.apply(rest[0] / UNIT, rest[1] / UNIT, rest[2] / UNIT, color);
  };
}

/** Without the face's fine details. */
export function paintParts(rest: Vec3, color: Float64Array): void {
  const [x, y, z] = mirrored(rest);
  for (let i = 0; i < 3; i++) color[i] = RUBBER[i];
  if (x < 18 && y < 46 && z > 14) mixInto(color, WING, ease(0.2, -0.2, wing(x, y, z) - trunk(x, y, z)));
  if (!nearFace(x, y)) return;
  mixInto(color, BLUSH, 0.75 * disc(x, y, z, CHEEK, 0.6 * BLUSH_RADIUS, 0.4 * BLUSH_RADIUS));
  mixInto(color, BEAK, onBeak(x, y, z));
  mixInto(color, PUPIL, disc(x, y, z, EYE, EYE_RADIUS + 0.4, 0.12));
}

function paintFaceDetails(x: number, y: number, z: number, color: Float64Array): void {
  const onSmile = ease(0.6, 0.2, Math.abs(uncurl(x, y, z) - MOUTH_HEIGHT));
  if (onSmile > 0) mixInto(color, CREASE, onSmile * onBeak(x, y, z));
  mixInto(color, CREASE, disc(x, y, z, NOSTRIL, 0.8, 0.3));
  mixInto(color, WHITE, disc(x, y, z, EYE, EYE_RADIUS + 0.8, 0.12) - disc(x, y, z, EYE, EYE_RADIUS, 0.12));
  mixInto(color, WHITE, disc(x, y, z, GLINT, 1.45, 0.12));
  mixInto(color, WHITE, disc(x, y, z, SMALL_GLINT, 0.7, 0.12));
}

/** In model units, on the +z side. */
function mirrored([x, y, z]: Vec3): Vec3 {
  return [x / UNIT, y / UNIT, Math.abs(z) / UNIT];
}

/** Spares most of the duck the cost of painting a face. */
function nearFace(x: number, y: number): boolean {
  return x > 18 && y > 50;
}

function onBeak(x: number, y: number, z: number): number {
  return x > 30 ? ease(0.2, -0.2, beak(x, y, z) - head(x, y, z)) : 0;
}

/** 1 within `radius` of `center` and 0 outside, fading over `edge` to either side. */
function disc(x: number, y: number, z: number, center: Vec3, radius: number, edge: number): number {
  return ease(edge, -edge, Math.sqrt((x - center[0]) ** 2 + (y - center[1]) ** 2 + (z - center[2]) ** 2) - radius);
}

/** The point of the surface by a given one, both in model units. */
function onSurface(near: Vec3): Vec3 {
  return scale(ontoDuck(scale(near, UNIT)), 1 / UNIT);
}
