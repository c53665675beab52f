import { solveSymmetricVector } from '../../numerics/decompositions.js';
import { zeros, type Matrix } from '../../numerics/matrix.js';
import { brightnessAt, isInside, type GrayImage, type Pixel } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { composeLinear, type Warp } from './warp.js';

export interface Match {
  warp: Warp;
  /** Normalised cross-correlation with the patch, up to 1. */
  correlation: number;
  /** The expected error of the position, in pixels. */
  deviation: number;
}

const RADIUS = 8;
/** The Gaussian window's standard deviation, in pixels. */
const WINDOW = 4.5;
const MAX_ITERATIONS = 12;
const CONVERGED_PIXELS = 0.02;
/** How strongly the warp's shape is held to its guess, as a share of what the patch says about its position. */
const SHAPE_PRIOR = 2;
/** Video compression makes neighbouring pixels err together, so a patch is worth only this many samples. */
const INDEPENDENT_SAMPLES = 8;
/** No match is trusted to better than this, in pixels. */
const LEAST_DEVIATION = 0.25;
/** The grey levels by which shading changes as the object turns. A faint pattern slides with it, by up to so many pixels. */
const SHADING_CHANGE = 1.5;
const MOST_SHADING_ERROR = 2;
/** The unknowns: a shift (2), a change of shape (4), and a slope of brightness (2), for shading that shifts. */
const UNKNOWNS = 8;

/**
 * A point's surroundings in one frame, to be found again in later ones. Matching against the first sight, and not the
 * previous frame, is what keeps a track from drifting. Inverse compositional alignment (Baker and Matthews 2004).
 */
export class Patch {
  private readonly offsets: number[] = [];
  private readonly weights: Float64Array;
  /** The brightness at each offset, with mean 0 and variance 1. */
  private readonly values: Float64Array;
  private readonly jacobian: Float64Array;
  /** Room for `match`. */
  private readonly seen: Float64Array;
  private readonly residuals: Float64Array;
  private readonly normalMatrix: Matrix = zeros(UNKNOWNS, UNKNOWNS);
  /** The smaller eigenvalue of the structure tensor: how well the weakest direction is pinned down. */
  private readonly sharpness: number;
  private readonly shapeStiffness: number;
  /** The expected error of a perfect match, in pixels. */
  readonly leastDeviation: number;

  /** @param mask leaves out the background, which does not move with the point */
  constructor(image: GrayImage, center: Pixel, mask?: Mask) {
    const window: number[] = [];
    for (let dy = -RADIUS; dy <= RADIUS; dy++) {
      for (let dx = -RADIUS; dx <= RADIUS; dx++) {
        const pixel = { x: Math.floor(center.x + dx), y: Math.floor(center.y + dy) };
        const usable = isInside(pixel, image) && (!mask || mask.data[pixel.y * mask.width + pixel.x] === 1);
        if (!usable || dx * dx + dy * dy > RADIUS * (RADIUS + 1)) continue;
        this.offsets.push(dx, dy);
        window.push(Math.exp(-(dx * dx + dy * dy) / (2 * WINDOW * WINDOW)));
      }
    }
    const total = window.reduce((sum, weight) => sum + weight, 0);
    this.weights = Float64Array.from(window, (weight) => weight / total);
    this.values = new Float64Array(window.length);
    this.seen = new Float64Array(window.length);
    this.residuals = new Float64Array(window.length);
    const contrast = this.sample(image, { ...center, linear: [1, 0, 0, 1] }, this.values);

    this.jacobian = new Float64Array(UNKNOWNS * window.length);
    const H = this.normalMatrix.data;
    this.weights.forEach((weight, i) => {
      const [dx, dy] = [this.offsets[2 * i], this.offsets[2 * i + 1]];
      const [x, y] = [center.x + dx, center.y + dy];
      const gx = (brightnessAt(image, x + 1, y) - brightnessAt(image, x - 1, y)) / (2 * contrast);
      const gy = (brightnessAt(image, x, y + 1) - brightnessAt(image, x, y - 1)) / (2 * contrast);
      const row = [gx, gy, gx * dx, gx * dy, gy * dx, gy * dy, dx / RADIUS, dy / RADIUS];
      this.jacobian.set(row, UNKNOWNS * i);
      for (let j = 0; j < UNKNOWNS; j++)
        for (let k = 0; k < UNKNOWNS; k++) H[j * UNKNOWNS + k] += weight * row[j] * row[k];
    });
    const [xx, xy, yy] = [H[0], H[1], H[UNKNOWNS + 1]];
    this.sharpness = (xx + yy) / 2 - Math.hypot((xx - yy) / 2, xy);
    const slope = contrast * Math.sqrt(Math.max(0, this.sharpness));
    this.leastDeviation = Math.hypot(LEAST_DEVIATION, Math.min(MOST_SHADING_ERROR, SHADING_CHANGE / slope));
    this.shapeStiffness = (SHAPE_PRIOR * (xx + yy)) / 2;
    for (let i = 2; i < 6; i++) H[i * UNKNOWNS + i] += this.shapeStiffness;
  }

  /** The best match near the guess; undefined if the patch is featureless or the search runs off. */
  match(image: GrayImage, guess: Warp): Match | undefined {
    if (!(this.sharpness > 0)) return undefined;
    const { weights, values, jacobian, seen, residuals } = this;
    const gradient = new Float64Array(UNKNOWNS);
    const shapeChange = new Float64Array(4);
    let warp = guess;
    let correlation = 0;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.sample(image, warp, seen);
      correlation = 0;
      for (let i = 0; i < seen.length; i++) {
        correlation += weights[i] * seen[i] * values[i];
        residuals[i] = weights[i] * (seen[i] - values[i]);
      }
      // Four sums at a time stay in registers.
      for (let j = 0; j < UNKNOWNS; j += 4) {
        // prettier-ignore
        let a = 0, b = 0, c = 0, d = 0;
        for (let i = 0, at = j; i < residuals.length; i++, at += UNKNOWNS) {
          const residual = residuals[i];
          a += residual * jacobian[at];
          b += residual * jacobian[at + 1];
          c += residual * jacobian[at + 2];
          d += residual * jacobian[at + 3];
        }
        gradient.set([a, b, c, d], j);
      }
      for (let j = 0; j < 4; j++) gradient[2 + j] -= this.shapeStiffness * shapeChange[j];
      const step = solveSymmetricVector(this.normalMatrix, gradient, 1e-6);
      for (let j = 0; j < 4; j++) shapeChange[j] += step[2 + j];
      const linear = composeLinear(warp.linear, [1 - step[2], -step[3], -step[4], 1 - step[5]]);
      warp = {
        x: warp.x - linear[0] * step[0] - linear[1] * step[1],
        y: warp.y - linear[2] * step[0] - linear[3] * step[1],
        linear,
      };
      if (!isInside(warp, image)) return undefined;
      if (Math.hypot(step[0], step[1]) < CONVERGED_PIXELS) break;
    }
    // Between two signals of variance 1, the mean squared difference is 2 (1 - correlation).
    const deviation = Math.sqrt((2 * Math.max(0, 1 - correlation)) / (INDEPENDENT_SAMPLES * this.sharpness));
    return { warp, correlation, deviation: Math.hypot(deviation, this.leastDeviation) };
  }

  /** Writes the brightness under the warp, with mean 0 and variance 1. Returns the deviation that it had. */
  private sample(image: GrayImage, { x, y, linear: [a, b, c, d] }: Warp, out: Float64Array): number {
    const { offsets, weights } = this;
    let mean = 0;
    let meanSquare = 0;
    for (let i = 0; i < out.length; i++) {
      const dx = offsets[2 * i];
      const dy = offsets[2 * i + 1];
      const brightness = brightnessAt(image, x + a * dx + b * dy, y + c * dx + d * dy);
      out[i] = brightness;
      mean += weights[i] * brightness;
      meanSquare += weights[i] * brightness * brightness;
    }
    // One grey level of noise is always there, and keeps a flat patch from being blown up.
    const contrast = Math.sqrt(Math.max(1, meanSquare - mean * mean));
    for (let i = 0; i < out.length; i++) out[i] = (out[i] - mean) / contrast;
    return contrast;
  }
}
