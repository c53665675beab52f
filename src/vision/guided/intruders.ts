import { range } from '../../numerics/statistics.js';
import { isInside, type Rectangle, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { changeAt } from '../segmentation/change.js';
import { ColorModel } from '../segmentation/color-model.js';
import { enlarge } from '../segmentation/rectangles.js';

/** In levels: a place that has changed by more is covered or shaded. */
export const COVERING_CHANGE = 16;
/** As a share of the object's size: no part of it is thought to lie further than this from where it is expected. */
const OUT_OF_REACH = 0.15;
/** A colour must be this much more common in an intruder than in the object, or an object of skin colour would be flooded. */
const MORE_COMMON = 3;

/**
 * What has reached in from the picture's edge since the rest frame, such as a finger, a stick or their shadows. Its colours
 * are learnt where the object cannot be, and followed from there through the pixels that have changed.
 * @param expected about where the object is
 * @param object its colours
 */
export function findIntruders(rest: RgbImage, image: RgbImage, expected: Rectangle, object: ColorModel): Mask {
  const { width, height } = image;
  const found = { width, height, data: new Uint8Array(width * height) };
  const hasChanged = (pixel: number): boolean => changeAt(pixel, rest, image) > COVERING_CHANGE;
  const reach = enlarge(expected, OUT_OF_REACH, image);
  const isFar = (pixel: number): boolean =>
    !isInside({ x: (pixel % width) - reach.x, y: Math.floor(pixel / width) - reach.y }, reach);
  const border = [
    ...range(width).flatMap((x) => [x, (height - 1) * width + x]),
    ...range(height).flatMap((y) => [y * width, (y + 1) * width - 1]),
  ];
  const stops = flood(found, border, (pixel) => hasChanged(pixel) && isFar(pixel));
  if (!found.data.includes(1)) return found;
  const colors = new ColorModel(image, (pixel) => found.data[pixel] === 1);
  flood(
    found,
    stops,
    (pixel) => hasChanged(pixel) && colors.shareOf(pixel) > MORE_COMMON * object.shareOf(pixel, image),
  );
  return found;
}

/** Adds to a mask all that can be reached from some pixels through accepted ones. Gives the pixels that stopped it. */
function flood({ width, data }: Mask, starts: number[], accepts: (pixel: number) => boolean): number[] {
  const [waiting, stops]: number[][] = [starts.slice(), []];
  for (let pixel = waiting.pop(); pixel !== undefined; pixel = waiting.pop()) {
    if (data[pixel]) continue;
    if (!accepts(pixel)) {
      stops.push(pixel);
      continue;
    }
    data[pixel] = 1;
    if (pixel % width > 0) waiting.push(pixel - 1);
    if (pixel % width < width - 1) waiting.push(pixel + 1);
    if (pixel >= width) waiting.push(pixel - width);
    if (pixel + width < data.length) waiting.push(pixel + width);
  }
  return stops;
}
