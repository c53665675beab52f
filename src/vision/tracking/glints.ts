import type { RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { maskArea } from '../masks/regions.js';
import type { OpenCv } from '../opencv.js';
import { dilated, opened, planeOf } from '../planes.js';

/** A glint adds at least so many levels of white to the surface around it, and nearly fills some channel. */
const [LEAST_WHITE, LEAST_PEAK] = [35, 215];
/** In pixels: the radius of the largest glint, and how far its glow reaches. */
const [LARGEST, GLOW] = [10, 6];
/** If glints seem to cover more of the object than this, they are its white pattern. */
const MOST_SHARE = 0.3;

/** The object without its highlights, which slide over the surface as it turns. */
export function withoutGlints(cv: OpenCv, image: RgbImage, mask: Mask): Mask {
  const across = (pick: typeof Math.min, pixel: number): number =>
    pick(image.data[3 * pixel], image.data[3 * pixel + 1], image.data[3 * pixel + 2]);
  // White stands in for the background, so that the outline itself is no ridge.
  const white = planeOf(image, (pixel) => (mask.data[pixel] ? across(Math.min, pixel) : 255));
  const around = opened(cv, white, LARGEST).data;
  const glints = planeOf(image, (pixel) =>
    Number(mask.data[pixel] && white.data[pixel] - around[pixel] > LEAST_WHITE && across(Math.max, pixel) > LEAST_PEAK),
  );
  const glow = dilated(cv, glints, GLOW).data;
  const matt = { ...mask, data: mask.data.map((inside, pixel) => (glow[pixel] ? 0 : inside)) };
  return maskArea(matt) > (1 - MOST_SHARE) * maskArea(mask) ? matt : mask;
}
