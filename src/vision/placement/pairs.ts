import { mean, median, sum } from '../../numerics/statistics.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { project, type Camera } from '../camera.js';
import { pixelDistance, type Pixel } from '../image.js';
import type { Constraint } from './adjust.js';

/** A point of the mesh, and where it is seen in the picture. */
export interface Pair {
  name: string;
  position: Vec3;
  pixel: Pixel;
}

/** A camera has seven unknowns, and each pair gives two equations. */
export const FEWEST_PAIRS = 4;
const CAMERA_UNKNOWNS = 7;
/** How far a click misses along one axis, in pixels, and how many equations' worth of trust that guess gets. */
const CLICK_DEVIATION = 1;
const CLICK_TRUST = 2;
/** A right pair misses by more than this many median misses once in 65,000 times, if its noise is Gaussian. */
const WRONG_IN_MEDIANS = 4;
/** Shares of the pairs' span. A miss below the first is never put down to a mistake, and one above the second always. */
const HARMLESS_MISS = 0.015;
const GROSS_MISS = 0.08;
/** The true camera exceeds this about once in a thousand times (Fisher's F, with seven unknowns). */
const MOST_LOG_RATIO = 22;

/** How far each landmark appears from its pixel; infinite for one behind the camera. */
export function residualsOf(camera: Camera, pairs: Pair[]): number[] {
  return pairs.map(({ position, pixel }) => {
    const [x, y, depth] = project(camera, position);
    return depth > 0 ? pixelDistance({ x, y }, pixel) : Infinity;
  });
}

/** By medians, so that a mistyped landmark does not carry it off. */
export function middleOf(pairs: Pair[]): Vec3 {
  return [0, 1, 2].map((axis) => median(pairs.map(({ position }) => position[axis]))) as Vec3;
}

/** About the width of the pairs in the picture, in pixels, whatever a stray one does. */
export function spanOf(pairs: Pair[]): number {
  return 2 * median(pairs.map(({ pixel }) => mean(pairs.map((other) => pixelDistance(pixel, other.pixel)))));
}

/** The pairs whose misses are noise, and not mistakes. */
export function agreeingPairs(camera: Camera, pairs: Pair[]): Pair[] {
  const [misses, span] = [residualsOf(camera, pairs), spanOf(pairs)];
  // The fit absorbs part of the noise, and the more so the fewer the pairs.
  const absorbed = Math.sqrt((2 * pairs.length) / Math.max(1, 2 * pairs.length - CAMERA_UNKNOWNS));
  const limit = Math.max(HARMLESS_MISS * span, WRONG_IN_MEDIANS * absorbed * median(misses));
  return pairs.filter((_, i) => misses[i] <= Math.min(limit, GROSS_MISS * span));
}

/** The noise along one axis, in pixels, judged by the misses of a camera that was fitted to these pairs. */
export function deviationOf(camera: Camera, pairs: Pair[]): number {
  const squares = sum(residualsOf(camera, pairs).map((miss) => miss ** 2));
  return Math.sqrt((squares + CLICK_TRUST * CLICK_DEVIATION ** 2) / freedomOf(pairs));
}

/**
 * Whether the pairs, to which `best` was fitted, rule out another camera. The test is on the ratio of the variances,
 * so few pairs, which say little about their own noise, rule out less.
 */
export function rulesOut(pairs: Pair[], best: Camera, other: Camera): boolean {
  return 2 * freedomOf(pairs) * Math.log(deviationOf(other, pairs) / deviationOf(best, pairs)) > MOST_LOG_RATIO;
}

/** The equations that are left to tell the noise by. */
function freedomOf(pairs: Pair[]): number {
  return Math.max(0, 2 * pairs.length - CAMERA_UNKNOWNS) + CLICK_TRUST;
}

export function pairConstraints({ position, pixel }: Pair, weight: number): Constraint[] {
  return [
    { position, pixel, normal: { x: 1, y: 0 }, weight },
    { position, pixel, normal: { x: 0, y: 1 }, weight },
  ];
}
