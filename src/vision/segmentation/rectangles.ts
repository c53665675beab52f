import { clamp } from '../../numerics/statistics.js';
import type { Pixel, Rectangle, RgbImage, Size } from '../image.js';
import type { Mask } from '../masks/mask.js';

export function boundingRectangle(points: Pixel[]): Rectangle {
  const xs = points.map((point) => point.x);
  const ys = points.map((point) => point.y);
  const x = Math.min(...xs);
  const y = Math.min(...ys);
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

/** Adds a share of the longer side all round, in whole pixels and within the picture. */
export function enlarge({ x, y, width, height }: Rectangle, share: number, picture: Size): Rectangle {
  const margin = Math.max(2, share * Math.max(width, height));
  const left = clamp(Math.floor(x - margin), 0, picture.width - 1);
  const top = clamp(Math.floor(y - margin), 0, picture.height - 1);
  const right = clamp(Math.ceil(x + width + margin), left + 1, picture.width);
  const bottom = clamp(Math.ceil(y + height + margin), top + 1, picture.height);
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The rectangle that holds a mask's pixels, of which there must be some. */
export function boundsOfMask({ width, height, data }: Mask): Rectangle {
  const ends: Pixel[] = [];
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    if (row.includes(1)) ends.push({ x: row.indexOf(1), y }, { x: row.lastIndexOf(1) + 1, y: y + 1 });
  }
  return boundingRectangle(ends);
}

/** A part of an image or a mask. */
export function cropped(image: RgbImage | Mask, { x, y, width, height }: Rectangle): RgbImage & Mask {
  const bytes = image.data.length / (image.width * image.height);
  const data = new Uint8Array(bytes * width * height);
  for (let row = 0; row < height; row++) {
    const start = bytes * ((y + row) * image.width + x);
    data.set(image.data.subarray(start, start + bytes * width), bytes * row * width);
  }
  return { width, height, data };
}

/** A cropped mask, put back in its picture. */
export function uncropped(part: Mask, { x, y }: Pixel, { width, height }: Size): Mask {
  const data = new Uint8Array(width * height);
  for (let row = 0; row < part.height; row++)
    data.set(part.data.subarray(row * part.width, (row + 1) * part.width), (y + row) * width + x);
  return { width, height, data };
}
