export interface Size {
  width: number;
  height: number;
}

/** Red, green and blue bytes of each pixel, by rows from the top. */
export interface RgbImage extends Size {
  data: Uint8Array;
}

/** The brightness of each pixel, by rows from the top. */
export interface GrayImage extends Size {
  data: Uint8Array;
}

/** A position in a picture, in pixels from the top-left corner of the top-left pixel; y points down. */
export interface Pixel {
  x: number;
  y: number;
}

export interface Rectangle extends Pixel, Size {}

export function pixelDistance(a: Pixel, b: Pixel): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

export function isInside({ x, y }: Pixel, { width, height }: Size): boolean {
  return x >= 0 && y >= 0 && x < width && y < height;
}

/** The same shape, shrunk if need be so that its longer side is at most `longest`. */
export function fitWithin({ width, height }: Size, longest: number): Size {
  const factor = Math.min(1, longest / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}

/** Luma, with the weights of Rec. 601 in 256ths. */
export function toGray({ width, height, data }: RgbImage): GrayImage {
  const gray = new Uint8Array(width * height);
  const [from, to] = [new DataView(data.buffer, data.byteOffset, data.length), new DataView(gray.buffer)];
  const whole = gray.length - (gray.length % 4);
  // Four pixels are three words, and each access to memory costs more than the arithmetic.
  for (let i = 0; i < whole; i += 4) {
    const a = from.getInt32(3 * i, true);
    const b = from.getInt32(3 * i + 4, true);
    const c = from.getInt32(3 * i + 8, true);
    const firstTwo = luma(a, a >> 8, a >> 16) | (luma(a >> 24, b, b >> 8) << 8);
    to.setInt32(i, firstTwo | (luma(b >> 16, b >> 24, c) << 16) | (luma(c >> 8, c >> 16, c >> 24) << 24), true);
  }
  for (let i = whole; i < gray.length; i++) gray[i] = luma(data[3 * i], data[3 * i + 1], data[3 * i + 2]);
  return { width, height, data: gray };
}

/** Of the lowest byte of each. */
function luma(red: number, green: number, blue: number): number {
  return (77 * (red & 255) + 150 * (green & 255) + 29 * (blue & 255) + 128) >> 8;
}

/** Bilinear interpolation between pixel centres; beyond the outermost centres, the edge's value. */
export function brightnessAt({ width, height, data }: GrayImage, x: number, y: number): number {
  const u = Math.min(Math.max(x - 0.5, 0), width - 1.001);
  const v = Math.min(Math.max(y - 0.5, 0), height - 1.001);
  const column = u | 0;
  const row = v | 0;
  const at = row * width + column;
  const top = data[at] + (u - column) * (data[at + 1] - data[at]);
  const bottom = data[at + width] + (u - column) * (data[at + width + 1] - data[at + width]);
  return top + (v - row) * (bottom - top);
}
