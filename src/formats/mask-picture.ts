import type { Size } from '../vision/image.js';
import type { Mask } from '../vision/masks/mask.js';

/** A picture that is meant as a mask. */
export interface MaskPicture extends Size {
  /** Red, green, blue and alpha of each pixel, by rows from the top. */
  rgba: Uint8Array | Uint16Array;
  /** Whether compression has added noise. */
  isLossy: boolean;
}

/** Up to this many levels are labels, all of which count. More come from soft edges or noise. */
const MOST_LABELS = 8;
/** In levels of 255: how far compression moves a flat colour. */
export const NOISE_LEVELS = 24;
/** The share of the border that one colour must hold to be the background although there is black elsewhere. */
const SURROUNDING_SHARE = 0.9;
/** Soft edges cover far less of a mask than this share; a photograph's midtones cover more. */
const MOST_MIDTONES = 0.25;

/** The pixels that a picture marks: by its transparency if it has any, else by colour. Undefined for a photograph. */
export function foregroundOf(picture: MaskPicture): Mask | undefined {
  const opaque = opaquePart(picture);
  if (opaque) return opaque;

  const contrast = contrastTo(picture, backgroundOf(picture));
  if (holdsLabels(picture, contrast)) return above(picture, contrast, 0);
  const peak = largest(contrast);
  const midtones = contrast.reduce((count, value) => count + Number(Math.abs(value - peak / 2) < peak / 4), 0);
  if (peak > NOISE_LEVELS && midtones > MOST_MIDTONES * contrast.length) return undefined;
  return above(picture, contrast, picture.isLossy ? Math.max(peak / 2, NOISE_LEVELS) : peak / 2);
}

/** Undefined if the picture has no transparency. */
export function opaquePart(picture: MaskPicture): Mask | undefined {
  const { width, height, rgba } = picture;
  let [least, most] = [Infinity, 0];
  for (let at = 3; at < rgba.length; at += 4) {
    if (rgba[at] < least) least = rgba[at];
    if (rgba[at] > most) most = rgba[at];
  }
  if (least > most / 2) return undefined;
  return above(
    picture,
    new Uint16Array(width * height).map((_, pixel) => rgba[4 * pixel + 3]),
    most / 2,
  );
}

export function holdsLabels({ isLossy }: MaskPicture, contrast: Uint16Array): boolean {
  if (isLossy) return false;
  const levels = new Set<number>();
  for (let pixel = 0; pixel < contrast.length && levels.size <= MOST_LABELS; pixel++)
    if (pixel === 0 || contrast[pixel] !== contrast[pixel - 1]) levels.add(contrast[pixel]);
  return levels.size <= MOST_LABELS;
}

export function borderOf({ width, height }: Size): number[] {
  const border: number[] = [];
  for (let x = 0; x < width; x++) border.push(x, (height - 1) * width + x);
  for (let y = 0; y < height; y++) border.push(y * width, y * width + width - 1);
  return border;
}

/** Black, unless another colour surrounds the object or the picture has nothing black in it. */
export function backgroundOf(picture: MaskPicture): number[] {
  const { width, height, rgba } = picture;
  const black = [0, 0, 0];
  const border = borderOf(picture);
  const median = [0, 1, 2].map(
    (channel) => border.map((pixel) => rgba[4 * pixel + channel]).sort((a, b) => a - b)[border.length >> 1],
  );
  const noise = picture.isLossy ? NOISE_LEVELS : 0;
  let hasBlack = false;
  let isFlat = true;
  for (let pixel = 0; pixel < width * height && (isFlat || !hasBlack); pixel++) {
    hasBlack ||= contrastAt(picture, pixel, black) <= noise;
    isFlat &&= contrastAt(picture, pixel, median) <= noise;
  }
  const matching = border.filter((pixel) => contrastAt(picture, pixel, median) <= noise).length;
  const share = matching / border.length;
  return !isFlat && share >= (hasBlack ? SURROUNDING_SHARE : 0.5) ? median : black;
}

export function contrastTo(picture: MaskPicture, color: number[]): Uint16Array {
  const contrast = new Uint16Array(picture.width * picture.height);
  for (let pixel = 0; pixel < contrast.length; pixel++) contrast[pixel] = contrastAt(picture, pixel, color);
  return contrast;
}

export function contrastAt({ rgba }: Pick<MaskPicture, 'rgba'>, pixel: number, color: number[]): number {
  const at = 4 * pixel;
  return Math.max(Math.abs(rgba[at] - color[0]), Math.abs(rgba[at + 1] - color[1]), Math.abs(rgba[at + 2] - color[2]));
}

export function largest(values: Uint16Array): number {
  return values.reduce((a, b) => Math.max(a, b), 0);
}

export function above({ width, height }: Size, values: Uint16Array, threshold: number): Mask {
  const data = new Uint8Array(values.length);
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = values[pixel] > threshold ? 1 : 0;
  return { width, height, data };
}
