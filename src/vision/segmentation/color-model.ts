import type { RgbImage } from '../image.js';

const BINS = 32;
const LEVELS_PER_BIN = 256 / BINS;

/** How common each colour is in a region of a picture: a smoothed histogram. */
export class ColorModel {
  private density: Float32Array = new Float32Array(BINS ** 3);

  /** @param includes whether a pixel, by its place in the rows, belongs to the region */
  constructor(
    private readonly image: RgbImage,
    includes: (pixel: number) => boolean,
  ) {
    let count = 0;
    for (let pixel = 0; pixel < image.width * image.height; pixel++) {
      if (!includes(pixel)) continue;
      this.density[this.binOf(pixel, image)]++;
      count++;
    }
    // Blurring along each channel lets a shade count for its neighbours too.
    for (const stride of [1, BINS, BINS * BINS]) {
      this.density = this.density.map((value, bin, old) => {
        const level = Math.floor(bin / stride) % BINS;
        return (2 * value + old[level > 0 ? bin - stride : bin] + old[level < BINS - 1 ? bin + stride : bin]) / 4;
      });
    }
    this.density = this.density.map((value) => value / Math.max(1, count));
  }

  /** The share of the region that has about this pixel's colour. */
  shareOf(pixel: number, image: RgbImage = this.image): number {
    return this.density[this.binOf(pixel, image)];
  }

  private binOf(pixel: number, { data }: RgbImage): number {
    const red = (data[3 * pixel] / LEVELS_PER_BIN) | 0;
    const green = (data[3 * pixel + 1] / LEVELS_PER_BIN) | 0;
    const blue = (data[3 * pixel + 2] / LEVELS_PER_BIN) | 0;
    return (red * BINS + green) * BINS + blue;
  }
}
