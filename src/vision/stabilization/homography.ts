import { cofactorOf } from '../../numerics/mat3.js';
import { multiply, reshape, transpose } from '../../numerics/matrix.js';
import type { Pixel } from '../image.js';

/** A projective map between two pictures' pixels: a 3 x 3 matrix, by rows, that acts on (x, y, 1). */
export type Homography = Float64Array;

/** The map that moves every pixel by (x, y). */
export function shiftHomography(x: number, y: number): Homography {
  return Float64Array.of(1, 0, x, 0, 1, y, 0, 0, 1);
}

export function applyHomography(H: Homography, { x, y }: Pixel): Pixel {
  const w = H[6] * x + H[7] * y + H[8];
  return { x: (H[0] * x + H[1] * y + H[2]) / w, y: (H[3] * x + H[4] * y + H[5]) / w };
}

export function invertHomography(H: Homography): Homography {
  const cofactors = new Float64Array(9);
  const determinant = cofactorOf(H, cofactors);
  return transpose(reshape(cofactors, 3)).data.map((entry) => entry / determinant);
}

/** The map that applies `inner`, then `outer`. */
export function composeHomographies(outer: Homography, inner: Homography): Homography {
  return multiply(reshape(outer, 3), reshape(inner, 3)).data;
}
