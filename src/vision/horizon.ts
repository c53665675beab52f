import { leastBy, range, spread } from '../numerics/statistics.js';
import { toGray, type RgbImage } from './image.js';
import type { Mask } from './masks/mask.js';
import type { OpenCv } from './opencv.js';
import { blurred, dilated, planeOf } from './planes.js';

/** A short piece of a straight edge: its place from the picture's centre, in focal lengths, and its unit normal. */
interface Edgelet {
  x: number;
  y: number;
  normalX: number;
  normalY: number;
}

const DEGREE = Math.PI / 180;
const PITCHES = range(38).map((i) => (2 * i - 4) * DEGREE);
const BEARINGS = range(90).map((i) => i * DEGREE);
/** In pixels: the window over which an edge's direction is measured, and the spacing of the windows. */
const [WINDOW, STRIDE] = [4, 4];
/** The share of the gradients' energy that must lie in one direction, and their least size in levels a pixel. */
const [STRAIGHT, LEAST_SLOPE] = [0.92, 0.7];
const MOST_EDGELETS = 1200;
/** The sine of the angle by which an edgelet may miss its vanishing point. */
const MISS = 2.5 * DEGREE;
/** The best pitch must explain this many edgelets more than the expected one: a share, and at least some. */
const MARGIN = { share: 0.04, count: 20 };

/**
 * How far the camera looks down, in radians, from the vanishing points of the background's straight edges: upright ones
 * meet below the picture, and level ones on the horizon. The camera must not be rolled.
 * They hardly ever settle the lens as well, so the answer is only as right as `focalLength`.
 *
 * @param object left out, with its surroundings
 * @param expected the answer, unless the edges speak against it
 */
export function findPitch(cv: OpenCv, image: RgbImage, object: Mask, focalLength: number, expected: number): number {
  const edgelets = spread(edgeletsOf(cv, image, object, focalLength), MOST_EDGELETS);
  const scores = PITCHES.map((pitch) => explainedAt(pitch, edgelets));
  const best = leastBy(range(PITCHES.length), (i) => -scores[i]);
  const gain = scores[best] - explainedAt(expected, edgelets);
  return gain > Math.max(MARGIN.count, MARGIN.share * edgelets.length) ? PITCHES[best] : expected;
}

/** How many edgelets are upright, or lie along the best pair of level directions at right angles. */
function explainedAt(pitch: number, edgelets: Edgelet[]): number {
  const [sin, cos] = [Math.sin(pitch), Math.cos(pitch)];
  const upright = Float64Array.from(edgelets, (edgelet) => agreement(edgelet, 0, cos, sin));
  const explained = BEARINGS.map((bearing) => {
    const east = Math.cos(bearing);
    const north = Math.sin(bearing);
    let total = 0;
    for (let i = 0; i < edgelets.length; i++) {
      const along = agreement(edgelets[i], east, -north * sin, north * cos);
      const across = agreement(edgelets[i], -north, -east * sin, east * cos);
      total += Math.max(upright[i], along, across);
    }
    return total;
  });
  return Math.max(...explained);
}

/** From 0 to 1, whether an edgelet points at the vanishing point of a direction in the camera's coordinates. */
function agreement({ x, y, normalX, normalY }: Edgelet, dx: number, dy: number, dz: number): number {
  const towardX = dx - x * dz;
  const towardY = dy - y * dz;
  const off = normalX * towardX + normalY * towardY;
  const allowed = MISS * MISS * (towardX * towardX + towardY * towardY);
  return off * off < allowed ? 1 - (off * off) / allowed : 0;
}

function edgeletsOf(cv: OpenCv, image: RgbImage, object: Mask, focalLength: number): Edgelet[] {
  const { width, height } = image;
  const gray = toGray(image).data;
  const { data } = blurred(
    cv,
    planeOf(image, (pixel) => gray[pixel]),
    1.2,
  );
  const slope = (pixel: number, step: number): number => (data[pixel + step] - data[pixel - step]) / 2 || 0;
  const [xx, xy, yy] = [
    [1, 1],
    [1, width],
    [width, width],
  ].map(
    ([a, b]) =>
      blurred(
        cv,
        planeOf(image, (pixel) => slope(pixel, a) * slope(pixel, b)),
        WINDOW,
      ).data,
  );
  const margin = 3 * WINDOW;
  const near = dilated(
    cv,
    planeOf(image, (pixel) => object.data[pixel]),
    margin,
  ).data;
  const edgelets: Edgelet[] = [];
  for (let y = margin; y < height - margin; y += STRIDE) {
    for (let x = margin; x < width - margin; x += STRIDE) {
      const at = y * width + x;
      const energy = xx[at] + yy[at];
      const isStraight = Math.hypot(xx[at] - yy[at], 2 * xy[at]) > STRAIGHT * energy;
      if (near[at] || !isStraight || energy < LEAST_SLOPE ** 2) continue;
      const angle = Math.atan2(2 * xy[at], xx[at] - yy[at]) / 2;
      const [across, down] = [(x - width / 2) / focalLength, (y - height / 2) / focalLength];
      edgelets.push({ x: across, y: down, normalX: Math.cos(angle), normalY: Math.sin(angle) });
    }
  }
  return edgelets;
}
