import { USUAL_FOCAL_LENGTH, type Camera } from '../camera.js';
import type { Size } from '../image.js';

/** What is believed of the focal length before a fit. */
export interface LensPrior {
  /** Of the picture's longer side, so that it holds at any size. */
  share: number;
  /** Of the focal length's logarithm. */
  deviation: number;
}

/** Two deviations reach from a phone's ultra-wide lens to its telephoto. */
export const UNKNOWN_LENS: LensPrior = { share: USUAL_FOCAL_LENGTH, deviation: 0.5 };
/** A stated lens is not exact: a phone's stabilization crops the picture, and close focus narrows the view. */
const STATED_DEVIATION = 0.1;

/** @param focalLength in pixels of `size`, if it is known */
export function lensPrior(focalLength: number | undefined, { width, height }: Size): LensPrior {
  if (focalLength === undefined) return UNKNOWN_LENS;
  return { share: focalLength / Math.max(width, height), deviation: STATED_DEVIATION };
}

export function expectedFocalLength({ share }: LensPrior, { width, height }: Size): number {
  return share * Math.max(width, height);
}

/** How unexpected the camera's lens is, in squared deviations. */
export function focalCost(camera: Camera, lens: LensPrior): number {
  return (Math.log(camera.fx / expectedFocalLength(lens, camera)) / lens.deviation) ** 2;
}
