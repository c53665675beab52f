import { clamp, median } from '../../numerics/statistics.js';
import type { OpenCv } from '../opencv.js';
import { blurred, darkened, opened, planeOf, type Plane } from '../planes.js';

/** The histogram's bins along brightness, the two tints and grain. */
const SHAPE = [22, 33, 33, 5];
const BIN_COUNT = SHAPE.reduce((product, bins) => product * bins);
const [DARKEST, BRIGHTNESS_STEP] = [3.1, 0.12];
/** Tints are binned this finely near the picture's usual one, where a pale toy and its table must be told apart. */
const TINT_STEP = 0.03;
const TINT_WIDENING = 0.2;
/** Each bin of grain is twice the last. */
const FINEST_GRAIN = 0.002;
/** The shares of its light that a surface may keep in the shade. */
const SHADES = [0.85, 0.7, 0.58, 0.47, 0.38];

/** How each pixel of a picture looks, by its brightness, tint and grain, and how it would look in the shade. */
export class Appearance {
  private readonly bins: Int32Array;
  /** Neighbouring pixels take turns at the shades. */
  private readonly shadedBins: Int32Array;

  /** @param channels from `logChannels` */
  constructor(cv: OpenCv, channels: Plane[]) {
    const grain = grainOf(cv, channels[1]);
    const [red, green, blue] = channels.map(({ data }) => data);
    const usual = [red, blue].map((channel) =>
      median([...channel.map((level, pixel) => level - green[pixel]).filter((_, pixel) => pixel % 17 === 0)]),
    );
    const tintBin = (tint: number): number => 16.5 + Math.asinh((TINT_WIDENING * tint) / TINT_STEP) / TINT_WIDENING;
    const within = (axis: number, place: number): number => clamp(Math.floor(place), 0, SHAPE[axis] - 1);
    const binsAt = (lights: number[]): Int32Array =>
      new Int32Array(green.length).map((_, pixel) => {
        const light = lights[pixel % lights.length];
        const r = darkened(red[pixel], light);
        const g = darkened(green[pixel], light);
        const b = darkened(blue[pixel], light);
        let bin = within(0, ((r + 2 * g + b) / 4 - DARKEST) / BRIGHTNESS_STEP);
        bin = bin * SHAPE[1] + within(1, tintBin(r - g - usual[0]));
        bin = bin * SHAPE[2] + within(2, tintBin(b - g - usual[1]));
        return bin * SHAPE[3] + within(3, Math.log2(grain[pixel] / FINEST_GRAIN));
      });
    this.bins = binsAt([1]);
    this.shadedBins = binsAt(SHADES);
  }

  /**
   * For each pixel, the share of a region that looks like it.
   * @param weights how much each pixel belongs to the region
   * @param shade how much of the region is expected to be seen in deeper shade than it shows
   */
  sharesOf(weights: ArrayLike<number>, shade: number): Float32Array {
    let counts: Float32Array = new Float32Array(BIN_COUNT);
    let total = 0;
    for (let pixel = 0; pixel < weights.length; pixel++) {
      const weight = weights[pixel];
      if (weight === 0) continue;
      total += weight;
      counts[this.bins[pixel]] += (1 - shade) * weight;
      counts[this.shadedBins[pixel]] += shade * weight;
    }
    let stride = BIN_COUNT;
    for (const length of SHAPE) counts = smoothedAlong(counts, (stride /= length), length);
    const shares = new Float32Array(weights.length);
    for (let pixel = 0; pixel < shares.length; pixel++) shares[pixel] = counts[this.bins[pixel]] / (total || 1);
    return shares;
  }
}

/** The size of the finest detail about each pixel, leaving out lone edges. */
function grainOf(cv: OpenCv, plane: Plane): Float32Array {
  const smooth = blurred(cv, plane, 1.5).data;
  const detail = planeOf(plane, (pixel) => Math.abs(plane.data[pixel] - smooth[pixel]));
  return opened(cv, blurred(cv, detail, 1.5), 5).data;
}

function smoothedAlong(counts: Float32Array, stride: number, length: number): Float32Array {
  const smoothed = new Float32Array(counts.length);
  for (let bin = 0; bin < counts.length; bin++) {
    const quarter = counts[bin] / 4;
    if (quarter === 0) continue;
    const place = Math.floor(bin / stride) % length;
    smoothed[bin] += 2 * quarter;
    smoothed[place > 0 ? bin - stride : bin] += quarter;
    smoothed[place < length - 1 ? bin + stride : bin] += quarter;
  }
  return smoothed;
}
