import { isInside, type Pixel, type Rectangle, type RgbImage, type Size } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions } from '../masks/regions.js';
import { ColorModel } from './color-model.js';
import { boundingRectangle, enlarge } from './rectangles.js';

/** The colours within this many pixels of the moving points are taken for the object's. */
const SAMPLE_RADIUS = 5;
/** A colour is the object's own if it is this many times more common at the moving points than away from them. */
const DISTINCT_RATIO = 3;
/** A point is safely on the object if every pixel this near has its colours. Corners often lie on the outline. */
const SAFE_RADIUS = 2;
/** The depth of the picture's rim, and how near a moving point it must be to show an arm, as shares of its size. */
const RIM = 0.02;
const NEAR_RIM = 0.06;
/** If what reaches in from the rim takes more than this share of the safe points, it is the object itself. */
const MOST_INTRUDING = 0.6;
/** Room for an outline whose colours are not distinct, as a share of the region's longer side. */
const BOX_MARGIN = 0.08;

export interface RoughRegion {
  box: Rectangle;
  /** Those of the moving points that are safely on the object. */
  points: Pixel[];
  leaveOut: Mask;
}

/** Where the object is, still parts included: what has the colours of the moving points and is joined to them. */
export function findRoughRegion(image: RgbImage, moving: Pixel[], leaveOut: Mask): RoughRegion | undefined {
  const whole = growByColor(image, moving, leaveOut);
  const intruders = findIntruders(image, moving);
  if (!whole || !intruders) return whole;
  const excluded = maskWhere(image, (pixel) => leaveOut.data[pixel] + intruders.data[pixel] > 0);
  const remaining = moving.filter((point) => !excluded.data[indexOf(point, image)]);
  const rest = growByColor(image, remaining, excluded);
  return rest && rest.points.length >= (1 - MOST_INTRUDING) * whole.points.length ? rest : whole;
}

function growByColor(image: RgbImage, moving: Pixel[], leaveOut: Mask): RoughRegion | undefined {
  const near = surroundings(image, moving, SAMPLE_RADIUS);
  const extent = boundingRectangle(moving);
  const object = new ColorModel(image, (pixel) => near.data[pixel] > leaveOut.data[pixel]);
  const background = new ColorModel(image, (pixel) => {
    const offset = { x: (pixel % image.width) - extent.x, y: Math.floor(pixel / image.width) - extent.y };
    return !near.data[pixel] && !isInside(offset, extent);
  });
  const alike = maskWhere(
    image,
    (pixel) => !leaveOut.data[pixel] && object.shareOf(pixel) > DISTINCT_RATIO * background.shareOf(pixel),
  );
  const points = moving.filter((point) => pixelsAround(image, point, SAFE_RADIUS).every((pixel) => alike.data[pixel]));
  if (points.length === 0) return undefined;
  const region = piecesHolding(
    alike,
    points.map((point) => indexOf(point, image)),
  );
  return { box: enlarge(boundsOf(region), BOX_MARGIN, image), points, leaveOut };
}

/** What moves and reaches in from the picture's edge: the colours of the rim beside moving points, followed inward. */
function findIntruders(image: RgbImage, moving: Pixel[]): Mask | undefined {
  const { width, height } = image;
  const size = Math.min(width, height);
  const reach = surroundings(image, moving, Math.ceil(NEAR_RIM * size));
  const entry = maskWhere(image, (pixel) => {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    return reach.data[pixel] === 1 && Math.min(x, y, width - 1 - x, height - 1 - y) < RIM * size;
  });
  const entries = [...entry.data.keys()].filter((pixel) => entry.data[pixel]);
  if (entries.length === 0) return undefined;
  const near = surroundings(image, moving, SAMPLE_RADIUS);
  const object = new ColorModel(image, (pixel) => near.data[pixel] === 1);
  const intruder = new ColorModel(image, (pixel) => entry.data[pixel] === 1);
  // The rim also shows the wall behind the arm, whose colours are as common everywhere else.
  const elsewhere = new ColorModel(image, (pixel) => reach.data[pixel] === 0);
  const isIntruding = (pixel: number): boolean =>
    intruder.shareOf(pixel) > Math.max(object.shareOf(pixel), elsewhere.shareOf(pixel));
  return piecesHolding(maskWhere(image, isIntruding), entries);
}

function piecesHolding(mask: Mask, pixels: number[]): Mask {
  const { labels } = connectedRegions(mask);
  const held = new Set(pixels.map((pixel) => labels[pixel]));
  return maskWhere(mask, (pixel) => labels[pixel] >= 0 && held.has(labels[pixel]));
}

function boundsOf({ width, height, data }: Mask): Rectangle {
  const ends: Pixel[] = [];
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    if (row.includes(1)) ends.push({ x: row.indexOf(1), y }, { x: row.lastIndexOf(1) + 1, y: y + 1 });
  }
  return boundingRectangle(ends);
}

function surroundings({ width, height }: Size, points: Pixel[], radius: number): Mask {
  const mask = { width, height, data: new Uint8Array(width * height) };
  for (const point of points) for (const pixel of pixelsAround(mask, point, radius)) mask.data[pixel] = 1;
  return mask;
}

function pixelsAround(size: Size, { x, y }: Pixel, radius: number): number[] {
  const pixels: number[] = [];
  for (let dy = -radius; dy <= radius; dy++) {
    for (let dx = -radius; dx <= radius; dx++) {
      const pixel = { x: x + dx, y: y + dy };
      if (isInside(pixel, size)) pixels.push(indexOf(pixel, size));
    }
  }
  return pixels;
}

function indexOf({ x, y }: Pixel, { width }: Size): number {
  return Math.floor(y) * width + Math.floor(x);
}

function maskWhere({ width, height }: Size, includes: (pixel: number) => boolean): Mask {
  return { width, height, data: new Uint8Array(width * height).map((_, pixel) => Number(includes(pixel))) };
}
