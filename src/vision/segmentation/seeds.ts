import { median } from '../../numerics/statistics.js';
import { isInside, type Pixel, type Rectangle, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions } from '../masks/regions.js';
import { ColorModel } from './color-model.js';

/** GrabCut's labels. The lowest bit says whether a pixel is of the object. */
export const OBJECT = 1;
const BACKGROUND = 0;
const LIKELY_BACKGROUND = 2;
const LIKELY_OBJECT = 3;

/** A colour is the object's own if it is this many times more common in the likely object than around it. */
const DISTINCT_RATIO = 3;
/** Below this ratio, a smooth patch within the object is a gap that shows the background, in the object's shade. */
const GAP_RATIO = 6;
/** Smaller smooth patches, as a share of the likely object, are left to GrabCut. */
const SMALLEST_GAP = 0.02;
/** Taking more than this share of the object's own colours for background means that its outline has a leak. */
const MOST_FLOODED = 0.7;

export interface Seeds {
  /** Holds the whole object. */
  box: Rectangle;
  /** Whether the box is tight. If not, only the points' convex hull starts as the object. */
  tight: boolean;
  /** Lie on the object. */
  points: Pixel[];
  /** Sure background. */
  leaveOut?: Mask;
}

/**
 * The labels that GrabCut starts from. It tends to keep any patch of background that it starts with, by spending a
 * colour cluster on it, so as much as possible is ruled out first.
 */
export function seedLabels(image: RgbImage, smooth: Mask, seeds: Seeds): Mask {
  const { width, height } = image;
  const placed = placeSeeds(image, seeds);
  const plain = demoteBackgroundColors(placed, colorRatios(image, placed));
  const flooded = withoutSmoothRegions(placed, smooth, (pixels) =>
    pixels.some((pixel) => placed[pixel] === BACKGROUND),
  );
  const ratios = colorRatios(image, flooded);
  const demoted = demoteBackgroundColors(flooded, ratios);
  const area = countLikely(demoted);
  if (area < (1 - MOST_FLOODED) * countLikely(plain)) return { width, height, data: plain };

  const isGap = (pixels: number[]): boolean =>
    pixels.length > SMALLEST_GAP * area && median(pixels.map((pixel) => ratios[pixel])) < GAP_RATIO;
  return { width, height, data: withoutSmoothRegions(demoted, smooth, isGap) };
}

function placeSeeds(image: RgbImage, { box, tight, points, leaveOut }: Seeds): Uint8Array {
  const { width, height } = image;
  const labels = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const pixel = { x: column + 0.5, y: row + 0.5 };
      if (!isInside({ x: pixel.x - box.x, y: pixel.y - box.y }, box)) continue;
      // The rim counts as likely background, so that a box around the whole picture still leaves some.
      const onRim = row === 0 || column === 0 || row === height - 1 || column === width - 1;
      labels[row * width + column] = !onRim && (tight || isAmong(pixel, points)) ? LIKELY_OBJECT : LIKELY_BACKGROUND;
    }
  }
  for (const point of points)
    if (isInside(point, image)) labels[Math.floor(point.y) * width + Math.floor(point.x)] = OBJECT;
  return leaveOut ? labels.map((label, pixel) => (leaveOut.data[pixel] ? BACKGROUND : label)) : labels;
}

/** Whether the pixel is in the points' convex hull: no line through it has them all on one side. */
function isAmong(pixel: Pixel, points: Pixel[]): boolean {
  return !points.some((a) =>
    points.every((b) => (a.x - pixel.x) * (b.y - pixel.y) >= (a.y - pixel.y) * (b.x - pixel.x)),
  );
}

/** Makes background of the chosen regions that have no edge within them, such as a table with its soft shadows. */
function withoutSmoothRegions(
  labels: Uint8Array,
  smooth: Mask,
  isBackground: (pixels: number[]) => boolean,
): Uint8Array {
  const { labels: regionOf, areas } = connectedRegions(smooth);
  const regions = areas.map((): number[] => []);
  regionOf.forEach((region, pixel) => regions[region]?.push(pixel));
  const result = labels.slice();
  for (const pixels of regions) {
    if (pixels.some((pixel) => labels[pixel] === OBJECT) || !isBackground(pixels)) continue;
    for (const pixel of pixels) result[pixel] = BACKGROUND;
  }
  return result;
}

/** For each pixel, how many times more common its colour is in the likely object than around it. */
function colorRatios(image: RgbImage, labels: Uint8Array): Float32Array {
  const object = new ColorModel(image, (pixel) => (labels[pixel] & OBJECT) === 1);
  const background = new ColorModel(image, (pixel) => (labels[pixel] & OBJECT) === 0);
  return Float32Array.from(labels, (_, pixel) => object.shareOf(pixel) / background.shareOf(pixel));
}

function demoteBackgroundColors(labels: Uint8Array, ratios: Float32Array): Uint8Array {
  return labels.map((label, pixel) =>
    label === LIKELY_OBJECT && ratios[pixel] < DISTINCT_RATIO ? LIKELY_BACKGROUND : label,
  );
}

function countLikely(labels: Uint8Array): number {
  return labels.filter((label) => label === LIKELY_OBJECT).length;
}
