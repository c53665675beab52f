import type { RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';

/** The steepest change of colour that shading or a soft shadow makes, in levels a pixel. */
const GENTLE_SLOPE = 4;
/** Edges are widened by this many pixels, which seals the gaps in a faint outline. */
const SEAL = 2;

/** The pixels that are clear of any edge or texture. */
export function smoothPixels(cv: OpenCv, image: RgbImage): Mask {
  const { width, height } = image;
  return withMats(cv, (keep) => {
    const blurred = keep(new cv.Mat());
    cv.GaussianBlur(keep(toMat(cv, image)), blurred, new cv.Size(3, 3), 0);
    const colors = blurred.data;
    const data = new Uint8Array(width * height).fill(1);
    for (let y = 1; y < height - 1; y++) {
      for (let x = 1; x < width - 1; x++) {
        for (let at = 3 * (y * width + x), end = at + 3; at < end; at++) {
          const slope =
            Math.hypot(colors[at + 3] - colors[at - 3], colors[at + 3 * width] - colors[at - 3 * width]) / 2;
          if (slope > GENTLE_SLOPE) data[y * width + x] = 0;
        }
      }
    }
    const sealed = keep(new cv.Mat());
    cv.erode(keep(toMat(cv, { width, height, data })), sealed, keep(cv.Mat.ones(2 * SEAL + 1, 2 * SEAL + 1, cv.CV_8U)));
    return { width, height, data: sealed.data.slice() };
  });
}
