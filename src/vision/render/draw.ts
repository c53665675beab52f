import type { Surface } from '../../geometry/mesh.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { resizeCamera, type Camera } from '../camera.js';
import type { Rectangle, RgbImage, Size } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { rasterizeCropped, silhouette } from './rasterize.js';
import { shade } from './shade.js';

/** Pixels. */
const LINE_WIDTH = 1.25;
/** On a surface's outline, how much each of a pixel's four neighbours counts; the pixel itself has the rest. */
const NEIGHBOR_WEIGHT = 1 / 8;

/** A new raster for each frame of a film would keep the garbage collector busy. */
let scratch: WeakRef<ArrayBuffer> | undefined;

export interface SurfaceStyle {
  /** From 0 to 1; 1 unless given. */
  opacity?: number;
  /** Replaces the surface's own colours. */
  color?: Vec3;
  /** The first triangle of the scenery that follows a filmed surface's own, and needs light. */
  litFrom?: number;
}

/** A shaded surface, in the part of a picture that it covers and one pixel around that. */
export interface Layer extends Rectangle {
  /** 1 for each pixel that shows the surface. */
  covered: Uint8Array;
  /** Red, green and blue of each pixel; black where it is not covered. */
  shaded: Uint8ClampedArray;
}

/** A picture of one colour. Colours here are sRGB, from 0 to 1. */
export function blankImage({ width, height }: Size, color: Vec3): RgbImage {
  const data = new Uint8Array(3 * width * height);
  data.set(Uint8ClampedArray.from(color, (channel) => 255 * channel).subarray(0, data.length));
  for (let filled = 3; filled < data.length; filled *= 2) data.copyWithin(filled, 0, filled);
  return { width, height, data };
}

/**
 * Draws a shaded surface over the picture. A camera made for another size of picture is rescaled to this one.
 *
 * @example
 * drawSurface(frame, camera, { ...rest, positions: positionsAt(motion, 12) }, { opacity: 0.6 });
 */
export function drawSurface(image: RgbImage, camera: Camera, surface: Surface, style: SurfaceStyle = {}): void {
  drawLayer(image, layerOf(resizeCamera(camera, image), surface, style), style.opacity);
}

/** The part of `drawSurface` that needs no picture. */
export function layerOf(
  camera: Camera,
  surface: Surface,
  { color, litFrom }: Omit<SurfaceStyle, 'opacity'> = {},
): Layer {
  const raster = rasterizeCropped(camera, surface, scratchMemory);
  const { x, y, width, height } = raster;
  const shaded = shade(raster, camera, surface, color, litFrom);
  return { x, y, width, height, covered: silhouette(raster).data, shaded };
}

function scratchMemory(bytes: number): ArrayBuffer {
  const kept = scratch?.deref();
  if (kept && kept.byteLength >= bytes) return kept;
  const larger = new ArrayBuffer(bytes);
  scratch = new WeakRef(larger);
  return larger;
}

/** Draws a layer over the picture, with an anti-aliased outline. */
export function drawLayer(image: RgbImage, layer: Layer, opacity: number = 1): void {
  const { data } = image;
  const { width, height, covered, shaded } = layer;
  for (let row = 0; row < height; row++) {
    const [first, last] = [row * width, (row + 1) * width - 1];
    // From a byte of the layer to the picture's.
    const shift = 3 * ((layer.y + row) * image.width + layer.x - first);
    const up = row > 0 ? width : 0;
    const down = row < height - 1 ? width : 0;
    const rows = [first - up, first, first + down].map((start) => covered.subarray(start, start + width));
    for (let pixel = first; pixel <= last; pixel++) {
      const left = pixel > first ? pixel - 1 : pixel;
      const right = pixel < last ? pixel + 1 : pixel;
      const neighbors = covered[left] + covered[right] + covered[pixel - up] + covered[pixel + down];
      if (neighbors === 4 * covered[pixel]) {
        const end = first + endOfStretch(rows, pixel - first);
        if (covered[pixel]) blend(data, 3 * pixel + shift, shaded.subarray(3 * pixel, 3 * end), opacity);
        pixel = end - 1;
        continue;
      }
      const own = 1 - 4 * NEIGHBOR_WEIGHT;
      const coverage = own * covered[pixel] + NEIGHBOR_WEIGHT * neighbors;
      for (let at = 3 * pixel, i = 0; i < 3; at++, i++) {
        // Uncovered pixels are black in `shaded`, so this sum is already multiplied by the coverage.
        const around = shaded[3 * left + i] + shaded[3 * right + i] + shaded[at - 3 * up] + shaded[at + 3 * down];
        const paint = own * shaded[at] + NEIGHBOR_WEIGHT * around;
        data[at + shift] = data[at + shift] * (1 - opacity * coverage) + opacity * paint + 0.5;
      }
    }
  }
}

/** From a column of the middle row that is away from the outline, the next that is beside it, or else the row's end. */
function endOfStretch([above, middle, below]: Uint8Array[], column: number): number {
  const nextChange = (row: Uint8Array): number => {
    const found = row.indexOf(1 - middle[column], column);
    return found < 0 ? Infinity : found;
  };
  return Math.min(middle.length, nextChange(above), nextChange(middle) - 1, nextChange(below));
}

function blend(data: Uint8Array, start: number, paint: Uint8ClampedArray, opacity: number): void {
  if (opacity === 1) return data.set(paint, start);
  const share = Math.round(opacity * 0x10000);
  for (let i = 0, at = start; i < paint.length; i++, at++)
    data[at] += (Math.imul(paint[i] - data[at], share) + 0x8000) >> 16;
}

/** Draws an anti-aliased disc. */
export function drawDot(image: RgbImage, x: number, y: number, radius: number, color: Vec3): void {
  drawCapsule(image, [x, y], [x, y], radius, color, 1);
}

/** Draws a thin anti-aliased line. */
export function drawLine(
  image: RgbImage,
  from: [number, number],
  to: [number, number],
  color: Vec3,
  opacity: number = 1,
): void {
  drawCapsule(image, from, to, LINE_WIDTH / 2, color, opacity);
}

/**
 * The pictures from left to right, level at the top. Shorter ones have black below them.
 * @param earlier a result for pictures of the same sizes, which is drawn over
 */
export function sideBySide(images: RgbImage[], earlier?: RgbImage): RgbImage {
  const width = images.reduce((sum, image) => sum + image.width, 0);
  const height = Math.max(0, ...images.map((image) => image.height));
  const data = earlier?.data ?? new Uint8Array(3 * width * height);
  let left = 0;
  for (const image of images) {
    const stride = 3 * image.width;
    for (let row = 0; row < image.height; row++) {
      data.set(image.data.subarray(row * stride, (row + 1) * stride), 3 * (row * width + left));
    }
    left += image.width;
  }
  return { width, height, data };
}

/** Paints what lies within `radius` of a segment, fading out over one pixel. */
function drawCapsule(
  { width, height, data }: RgbImage,
  [fromX, fromY]: [number, number],
  [toX, toY]: [number, number],
  radius: number,
  color: Vec3,
  opacity: number,
): void {
  const dx = toX - fromX;
  const dy = toY - fromY;
  const squaredLength = dx * dx + dy * dy;
  if (!Number.isFinite(squaredLength)) return;
  const reach = radius + 0.5;
  const left = Math.max(0, Math.floor(Math.min(fromX, toX) - reach));
  const right = Math.min(width, Math.max(fromX, toX) + reach);
  const top = Math.max(0, Math.floor(Math.min(fromY, toY) - reach));
  const bottom = Math.min(height, Math.max(fromY, toY) + reach);

  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const x = column + 0.5 - fromX;
      const y = row + 0.5 - fromY;
      const along = squaredLength > 0 ? Math.min(1, Math.max(0, (x * dx + y * dy) / squaredLength)) : 0;
      const alpha = opacity * Math.min(1, reach - Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2));
      if (alpha <= 0) continue;
      const first = 3 * (row * width + column);
      for (let i = 0; i < 3; i++) data[first + i] += alpha * (255 * color[i] - data[first + i]) + 0.5;
    }
  }
}

/** The picture, dimmed to a third and tinted blue outside a mask. */
export function highlighted(image: RgbImage, { data }: Mask): RgbImage {
  const dimmed = (level: number, at: number): number => level / 3 + (at % 3 === 2 ? 70 : 0);
  return { ...image, data: image.data.map((level, at) => (data[Math.floor(at / 3)] ? level : dimmed(level, at))) };
}
