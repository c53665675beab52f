import type { Material } from '../../../fem/neo-hookean.js';
import { stiffnessFactors } from '../../../fem/stiffness-field.js';
import { boundsOf, diagonalOf } from '../../../geometry/mesh.js';
import { distanceToSupport, type Support } from '../../../geometry/support.js';
import { clamp, quantile } from '../../../numerics/statistics.js';
import { add, pointAt, scale, type Vec3 } from '../../../numerics/vec3.js';

/** Viridis in sRGB, from soft to stiff: its lightness rises evenly, also for the colour-blind. */
export const STIFFNESS_COLORS: Vec3[] = [
  [0.267, 0.005, 0.329],
  [0.254, 0.265, 0.53],
  [0.164, 0.471, 0.558],
  [0.135, 0.659, 0.518],
  [0.478, 0.821, 0.318],
  [0.993, 0.906, 0.144],
];
export const HELD_COLOR: Vec3 = [0.93, 0.25, 0.55];
export const CONTACT_COLOR: Vec3 = [1, 0.42, 0.1];

/** The scale spans at least this factor, or a variation of a few percent would look like a large one. */
const LEAST_SPAN = 2;
/** Of the diagonal. A support often only grazes the surface, whose vertices then lie just outside it. */
const HELD_REACH = 0.01;

/** The least and the greatest modulus at some points, in pascals. */
export function youngRange({ young, variation }: Material, points: Float64Array): [number, number] {
  const factors = stiffnessFactors(variation, points);
  return [young * quantile(factors, 0), young * quantile(factors, 1)];
}

/** The moduli at the two ends of the colours, for a body with these points. The scale is logarithmic. */
export function stiffnessScale(material: Material, points: Float64Array): [number, number] {
  const [low, high] = youngRange(material, points);
  const widening = Math.sqrt(Math.max(1, (LEAST_SPAN * low) / high));
  return [low / widening, high * widening];
}

/** Whether each point is shown as held. */
export function heldVertices(support: Support, points: Float64Array): boolean[] {
  const reach = HELD_REACH * diagonalOf(boundsOf(points));
  return Array.from({ length: points.length / 3 }, (_, i) => distanceToSupport(support, pointAt(points, i)) <= reach);
}

/** Red, green and blue of each point: its modulus on the scale, unless it is held. */
export function physicsColors(
  { young, variation }: Material,
  [low, high]: [number, number],
  points: Float64Array,
  held: boolean[],
): Float32Array {
  const colors = new Float32Array(points.length);
  stiffnessFactors(variation, points).forEach((factor, i) =>
    colors.set(held[i] ? HELD_COLOR : colorAt(Math.log((young * factor) / low) / Math.log(high / low)), 3 * i),
  );
  return colors;
}

/** @param share from 0 at the soft end to 1 at the stiff one */
export function colorAt(share: number): Vec3 {
  const place = clamp(share, 0, 1) * (STIFFNESS_COLORS.length - 1);
  const below = Math.min(Math.floor(place), STIFFNESS_COLORS.length - 2);
  return add(scale(STIFFNESS_COLORS[below], below + 1 - place), scale(STIFFNESS_COLORS[below + 1], place - below));
}

export function cssColor(color: Vec3): string {
  return `rgb(${color.map((channel) => Math.round(255 * channel)).join(' ')})`;
}
