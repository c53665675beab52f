import type { Observation } from '../../fields/view.js';
import { range } from '../../numerics/statistics.js';
import { add, scale, type Vec3 } from '../../numerics/vec3.js';
import { pixelDistance, type Pixel, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import type { OpenCv } from '../opencv.js';
import { bandPassed, eroded, logChannels, logColorAt, planeOf } from '../planes.js';
import { withoutGlints } from '../tracking/glints.js';
import type { Warp } from '../tracking/warp.js';
import type { Guide, SurfacePoint } from './guide.js';

interface Marking {
  point: SurfacePoint;
  /** Across the edge, in the rest frame. */
  normal: Pixel;
  profile: Float64Array;
  /** The profile's squared distance from an even colour. */
  contrast: number;
}

/** In pixels: a profile's reach across its edge and along it, and how far from the guide's place it is looked for. */
const [ACROSS, ALONG, SEARCH] = [4, 1.5, 14];
const SPACING = 7;
const MOST_MARKINGS = 150;
/** In pixels: the blurs between which an edge is sharp. Shading has little in that band. */
const [FINE, COARSE] = [0.8, 2.5];
/** The least slope in that band, in logarithms of colour for each pixel. */
const LEAST_SLOPE = 0.02;
/** As shares of the contrast: the most that a match may leave, and the least that any other must. */
const MISMATCH = { best: 0.25, rival: 0.5 };
/** A change of light is the same in the three channels. This share of it still counts against a match. */
const LIGHT_WEIGHT = 0.15;
/** In pixels: of a perfect match, and what one at the limit adds. */
const DEVIATION = { least: 0.5, most: 1.5 };

/**
 * Follows the edges within the outline: those of eyes, painted patches and creases. Like the outline, each says only
 * how far it has moved across itself, so it is looked for along its normal (Harris and Stennett 1990). That reaches much
 * further than a patch's alignment does, and finds an eye again after a finger has hidden it.
 */
export class Markings {
  /** Their rest positions. */
  readonly points: Float64Array;
  private readonly markings: Marking[];

  constructor(cv: OpenCv, image: RgbImage, mask: Mask, guide: Guide) {
    this.markings = [];
    const taken: Pixel[] = [];
    for (const { normal, ...pixel } of sharpEdges(cv, image, mask)) {
      if (taken.length === MOST_MARKINGS) break;
      const point = taken.every((other) => pixelDistance(other, pixel) >= SPACING) && guide.pointAt(pixel);
      if (!point) continue;
      taken.push(pixel);
      const profile = colorsAlong(image, pixel, normal, { x: -normal.y, y: normal.x }, ACROSS);
      const marking = { point, normal, profile, contrast: contrastOf(profile) };
      // One in fur or among stripes has rivals even at rest.
      if (match(marking, image, guide.warpOf(point))) this.markings.push(marking);
    }
    const placeOf = ({ triangle, barycentric }: SurfacePoint): Vec3 =>
      barycentric.reduce((sum: Vec3, weight, i) => add(sum, scale(guide.corner(triangle, i), weight)), [0, 0, 0]);
    this.points = Float64Array.from(this.markings.flatMap(({ point }) => placeOf(point)));
  }

  /** @param first the number of the first of `points` */
  find(image: RgbImage, guide: Guide, first: number): Observation[] {
    return this.markings.flatMap((marking, i) => {
      const found = match(marking, image, guide.warpOf(marking.point));
      return found ? { ...found, point: first + i } : [];
    });
  }
}

/** The pixels of the object where its colour changes abruptly, the sharpest first. */
function sharpEdges(cv: OpenCv, image: RgbImage, mask: Mask): (Pixel & { normal: Pixel })[] {
  const { width } = image;
  const matt = withoutGlints(cv, image, mask).data;
  const inner = eroded(
    cv,
    planeOf(image, (pixel) => matt[pixel]),
    ACROSS + 1,
  ).data;
  const details = logChannels(image).map((channel) => bandPassed(cv, channel, FINE, COARSE).data);
  const edges: (Pixel & { normal: Pixel; slope: number })[] = [];
  for (let pixel = width; pixel < inner.length - width; pixel++) {
    if (!inner[pixel]) continue;
    let [xx, xy, yy] = [0, 0, 0];
    for (const detail of details) {
      const dx = (detail[pixel + 1] - detail[pixel - 1]) / 2;
      const dy = (detail[pixel + width] - detail[pixel - width]) / 2;
      xx += dx * dx;
      xy += dx * dy;
      yy += dy * dy;
    }
    const slope = Math.sqrt(Math.hypot(xx - yy, 2 * xy) / details.length);
    if (slope < LEAST_SLOPE) continue;
    const angle = Math.atan2(2 * xy, xx - yy) / 2;
    const normal = { x: Math.cos(angle), y: Math.sin(angle) };
    edges.push({ x: (pixel % width) + 0.5, y: Math.floor(pixel / width) + 0.5, normal, slope });
  }
  return edges.sort((a, b) => b.slope - a.slope);
}

/** Where the marking's edge crosses its normal, unless it is hidden or something else there looks like it. */
function match(
  { normal, profile, contrast }: Marking,
  image: RgbImage,
  expected: Warp | undefined,
): Omit<Observation, 'point'> | undefined {
  if (!expected) return undefined;
  const [a, b, c, d] = expected.linear;
  const [step, along] = [normal, { x: -normal.y, y: normal.x }].map(({ x, y }) => ({
    x: a * x + b * y,
    y: c * x + d * y,
  }));
  const colors = colorsAlong(image, expected, step, along, SEARCH + ACROSS);
  const misses = range(2 * SEARCH + 1).map((shift) => mismatch(profile, colors, 3 * shift) / contrast);
  const least = Math.min(...misses);
  const best = misses.indexOf(least);
  if (!(least < MISMATCH.best) || best === 0 || best === 2 * SEARCH) return undefined;
  if (misses.some((miss, shift) => Math.abs(shift - best) > ACROSS && miss < MISMATCH.rival)) return undefined;
  const [before, after] = [misses[best - 1], misses[best + 1]];
  const offset = best - SEARCH + (before - after) / (2 * (before - 2 * least + after));
  const length = Math.hypot(along.x, along.y);
  return {
    x: expected.x + offset * step.x,
    y: expected.y + offset * step.y,
    normal: { x: along.y / length, y: -along.x / length },
    deviation: DEVIATION.least + (DEVIATION.most * least) / MISMATCH.best,
  };
}

/** The logarithms of the colour at whole steps to both sides of a place, each a mean along the edge. */
function colorsAlong(image: RgbImage, { x, y }: Pixel, step: Pixel, along: Pixel, reach: number): Float64Array {
  const colors = new Float64Array(3 * (2 * reach + 1));
  for (let i = -reach; i <= reach; i++) {
    for (let side = -ALONG; side <= ALONG; side += ALONG) {
      for (let channel = 0; channel < 3; channel++)
        colors[3 * (i + reach) + channel] +=
          logColorAt(image, x + i * step.x + side * along.x, y + i * step.y + side * along.y, channel) / 3;
    }
  }
  return colors;
}

function mismatch(profile: Float64Array, colors: Float64Array, start: number): number {
  let [total, squares] = [0, 0];
  for (let i = 0; i < profile.length; i++) {
    const change = colors[start + i] - profile[i];
    total += change;
    squares += change * change;
  }
  return squares - ((1 - LIGHT_WEIGHT) * total * total) / profile.length;
}

function contrastOf(profile: Float64Array): number {
  const count = profile.length / 3;
  const means = range(3).map((channel) => profile.reduce((sum, value, i) => sum + (i % 3 === channel ? value : 0), 0));
  return profile.reduce((sum, value, i) => sum + (value - means[i % 3] / count) ** 2, 0);
}
