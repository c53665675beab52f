import type { Solid } from '../../src/geometry/surface/solids.js';
import { add, cross, dot, normalize, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { ease } from './color.js';

/** Toward the main lamp: high up, and to the camera's left. */
export const LAMP: Vec3 = normalize([-0.12, 0.8, 0.62]);
/** Toward a weaker one, behind the toy and to the camera's right. */
export const RIM_LAMP: Vec3 = normalize([0.9, 0.42, -0.3]);
/** What the gloss mirrors: a cool white, brighter than the picture can hold. */
const REFLECTION: Vec3 = [1.04, 1.09, 1.15];
/** Light that has passed through the rubber: it keeps the shade golden, where grey would turn yellow to olive. */
const GLOW: Vec3 = [0.4, 0.25, 0.14];
/** Bluish, so that where the glow adds to full light the sum is white. */
const DAYLIGHT: Vec3 = [1, 1.09, 1.156];

/** Unit vectors spread evenly over the cap within `angle` radians of `axis`, on a sunflower spiral. */
export function directionsAround(axis: Vec3, angle: number, count: number): Vec3[] {
  const first = normalize(cross(axis, Math.abs(axis[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const second = cross(axis, first);
  return Array.from({ length: count }, (_, i) => {
    const cosine = 1 - ((1 - Math.cos(angle)) * (i + 0.5)) / count;
    const turn = i * Math.PI * (3 - Math.sqrt(5));
    const outward = add(scale(first, Math.cos(turn)), scale(second, Math.sin(turn)));
    return add(scale(axis, cosine), scale(outward, Math.sqrt(1 - cosine * cosine)));
  });
}

/** The outward unit normal, at or near a solid's surface. */
export function normalOf(solid: Solid, point: Vec3): Vec3 {
  // About half a mesh's spacing, so that a crease finer than the mesh does not make the shading ragged.
  const step = 0.945e-3;
  const slope = (offset: Vec3): number => solid(...add(point, offset)) - solid(...add(point, scale(offset, -1)));
  return normalize([slope([step, 0, 0]), slope([0, step, 0]), slope([0, 0, step])]);
}

/**
 * From 0 to 1: how open a point of the resting solid is along a direction, judged by how far a cone about that
 * direction stays from the solid and the table.
 */
export function openness(solid: Solid, point: Vec3, normal: Vec3, direction: Vec3): number {
  const reaches = [2, 4, 7, 11, 16, 22].map((reach) => reach / 1000);
  // A direction that grazes or enters the surface is tilted outward, or the surface would shadow itself.
  const heading = normalize(add(direction, scale(normal, Math.max(0, 0.6 - dot(normal, direction)))));
  const widest = dot(normal, heading);
  const clear = reaches.map((reach) => {
    const probe = add(point, scale(heading, reach));
    return ease(-0.3, 1, Math.min(solid(...probe), probe[1]) / (reach * widest));
  });
  return clear.reduce((sum, share) => sum + share) / clear.length;
}

/**
 * Turns `color` from the paint's into the light that glossy rubber sends to the eye.
 *
 * @param n the unit normal
 * @param view the unit vector toward the eye
 * @param open the openness toward the sky, the lamp and the rim lamp
 * @param shine from 0, which is matt, to 1
 */
export function lightRubber(
  color: Float64Array,
  n: Float64Array,
  view: Float64Array,
  open: Float64Array,
  shine: number,
): void {
  const facing = Math.max(0, n[0] * view[0] + n[1] * view[1] + n[2] * view[2]);
  const towardLamp = n[0] * LAMP[0] + n[1] * LAMP[1] + n[2] * LAMP[2];
  const towardRim = n[0] * RIM_LAMP[0] + n[1] * RIM_LAMP[1] + n[2] * RIM_LAMP[2];
  const sky = open[0] * open[0];
  const lamp = open[1] * open[1];
  const diffuse =
    0.5 * lamp * ease(-0.35, 1.1, towardLamp) +
    0.12 * open[2] * ease(0, 1, towardRim) +
    sky * (0.14 + 0.06 * n[1] + 0.14 * facing);

  // The mirror direction is 2 (n . view) n - view.
  const mirrorLamp = 2 * facing * towardLamp - (view[0] * LAMP[0] + view[1] * LAMP[1] + view[2] * LAMP[2]);
  const mirrorRim = 2 * facing * towardRim - (view[0] * RIM_LAMP[0] + view[1] * RIM_LAMP[1] + view[2] * RIM_LAMP[2]);
  const grazing = (1 - facing) * (1 - facing);
  const gloss =
    lamp * (0.5 * ease(0.945, 0.992, mirrorLamp) + 0.07 * ease(0.6, 1, mirrorLamp)) +
    0.2 * open[2] * ease(0.9, 0.99, mirrorRim) +
    0.3 * sky * grazing * grazing;
  for (let i = 0; i < 3; i++) {
    const body = color[i] * (DAYLIGHT[i] * diffuse + GLOW[i] * (0.55 + 0.45 * open[0]));
    color[i] = body + shine * gloss * (REFLECTION[i] - body);
  }
}
