import { pixelDistance, type GrayImage, type Pixel } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { maskArea } from '../masks/regions.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';

const WINDOW = 5;
/** The weakest corner taken, in OpenCV's units: about that of a spot five grey levels darker than its surround. */
const LEAST_STRENGTH = 4e-5;
/** Points keep this share of the distance that an even cover of the object would put between them. */
const SPACING_SHARE = 0.7;
const LEAST_SPACING = 4;

/** Up to `most` well-spread points of the object that can be followed (Shi and Tomasi 1994), strongest first. */
export function findCorners(cv: OpenCv, image: GrayImage, mask: Mask, most: number): Pixel[] {
  const { strength, interior } = withMats(cv, (keep) => {
    const response = keep(new cv.Mat());
    cv.cornerMinEigenVal(keep(toMat(cv, image)), response, WINDOW, 3, cv.BORDER_DEFAULT);
    // The outline slides over the surface as the object turns, so its corners are not material points.
    const eroded = keep(new cv.Mat());
    cv.erode(keep(toMat(cv, mask)), eroded, keep(cv.Mat.ones(5, 5, cv.CV_8U)));
    return { strength: response.data32F.slice(), interior: eroded.data.slice() };
  });

  const { width } = image;
  const candidates: number[] = [];
  for (let at = width; at < strength.length - width; at++) {
    if (!interior[at] || strength[at] < LEAST_STRENGTH) continue;
    const highest = Math.max(strength[at - 1], strength[at + 1], strength[at - width], strength[at + width]);
    if (strength[at] >= highest) candidates.push(at);
  }
  candidates.sort((a, b) => strength[b] - strength[a]);

  const spacing = Math.max(LEAST_SPACING, SPACING_SHARE * Math.sqrt(maskArea(mask) / most));
  const corners: Pixel[] = [];
  for (const at of candidates) {
    if (corners.length >= most) break;
    const corner = { x: (at % width) + 0.5, y: Math.floor(at / width) + 0.5 };
    if (corners.every((other) => pixelDistance(corner, other) >= spacing)) corners.push(corner);
  }
  return corners;
}
