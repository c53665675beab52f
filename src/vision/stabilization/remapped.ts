import type { Pixel, RgbImage, Size } from '../image.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';

/** What `remapped` needs to show at each pixel what lies at `sourceOf` it. */
export function sourceMapOf({ width, height }: Size, sourceOf: (pixel: Pixel) => Pixel): Float32Array {
  const sources = new Float32Array(2 * width * height);
  for (let y = 0.5, i = 0; y < height; y++) {
    for (let x = 0.5; x < width; x++) {
      const source = sourceOf({ x, y });
      // OpenCV puts pixel centres at whole numbers.
      sources[i++] = source.x - 0.5;
      sources[i++] = source.y - 0.5;
    }
  }
  return sources;
}

/** A picture of the same size, with each pixel taken from its source. Beyond the picture, its edge repeats. */
export function remapped(cv: OpenCv, image: RgbImage, sources: Float32Array): RgbImage {
  const { width, height } = image;
  return withMats(cv, (keep) => {
    const map = keep(new cv.Mat(height, width, cv.CV_32FC2));
    map.data32F.set(sources);
    const warped = keep(new cv.Mat());
    cv.remap(keep(toMat(cv, image)), warped, map, keep(new cv.Mat()), cv.INTER_LINEAR, cv.BORDER_REPLICATE);
    return { width, height, data: warped.data.slice() };
  });
}
