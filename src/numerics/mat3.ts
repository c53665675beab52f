import { Svd3 } from './svd3.js';

/** Newton's iteration serves for a volume ratio within these, and ends at a squared change this small. */
const POLAR = { least: 0.1, most: 10, change: 1e-10 };
const cofactor = new Float64Array(9);
const svd = new Svd3();

/** For a 3 x 3 matrix F, writes the cofactors det(F) F^-T, which are the gradient of det F. Returns det F. */
export function cofactorOf(F: Float64Array, out: Float64Array): number {
  out[0] = F[4] * F[8] - F[5] * F[7];
  out[1] = F[5] * F[6] - F[3] * F[8];
  out[2] = F[3] * F[7] - F[4] * F[6];
  out[3] = F[7] * F[2] - F[8] * F[1];
  out[4] = F[8] * F[0] - F[6] * F[2];
  out[5] = F[6] * F[1] - F[7] * F[0];
  out[6] = F[1] * F[5] - F[2] * F[4];
  out[7] = F[2] * F[3] - F[0] * F[5];
  out[8] = F[0] * F[4] - F[1] * F[3];
  return F[0] * out[0] + F[1] * out[1] + F[2] * out[2];
}

/** Replaces F by the nearest rotation: by averaging it with its inverse transpose (Higham 1986), or else as U V^T. */
export function turnToRotation(F: Float64Array): void {
  let volume = cofactorOf(F, cofactor);
  if (!(volume > POLAR.least && volume < POLAR.most)) {
    svd.decompose(F);
    const { u, v } = svd;
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++) F[3 * i + j] = u[i] * v[j] + u[3 + i] * v[3 + j] + u[6 + i] * v[6 + j];
    return;
  }
  for (;;) {
    let change = 0;
    for (let i = 0, inverse = 1 / volume; i < 9; i++) {
      const step = (inverse * cofactor[i] - F[i]) / 2;
      F[i] += step;
      change += step * step;
    }
    if (!(change > POLAR.change)) return;
    volume = cofactorOf(F, cofactor);
  }
}
