import type { RgbImage } from '../image.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';
import { composeHomographies, shiftHomography, type Homography } from './homography.js';

/**
 * A frame as the first frame's camera would have seen it. What the frame does not show repeats its edge.
 * @param H from the first frame's pixels to this frame's
 */
export function stabilized(cv: OpenCv, image: RgbImage, H: Homography): RgbImage {
  const { width, height } = image;
  // OpenCV puts pixel centres at whole numbers.
  const centred = composeHomographies(shiftHomography(-0.5, -0.5), composeHomographies(H, shiftHomography(0.5, 0.5)));
  return withMats(cv, (keep) => {
    const warped = keep(new cv.Mat());
    cv.warpPerspective(
      keep(toMat(cv, image)),
      warped,
      keep(cv.matFromArray(3, 3, cv.CV_64F, [...centred])),
      new cv.Size(width, height),
      cv.INTER_LINEAR | cv.WARP_INVERSE_MAP,
      cv.BORDER_REPLICATE,
    );
    return { width, height, data: warped.data.slice() };
  });
}
