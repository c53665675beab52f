import type { RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';

/** Noise and compression change a still pixel by less than this many levels. */
const LEAST_CHANGE = 30;
const BIAS = (511 - LEAST_CHANGE) * 0x10001;
/** In frames. Counting takes as long as comparing. */
const COUNTING_INTERVAL = 8;

/** The pixels whose colour is at some time clearly other than in the first frame. It reads no more frames than it must. */
export class Changes {
  private found?: { first: RgbImage; changed: Mask };
  private framesRead: number = 0;

  constructor(private readonly framesFrom: (start: number) => AsyncIterable<RgbImage>) {}

  /** Whether there are at least so many, in a region or else anywhere. */
  async reach(count: number, region?: Mask): Promise<boolean> {
    if (this.countIn(region) >= count) return true;
    for await (const frame of this.framesFrom(this.framesRead)) {
      const { width, height } = frame;
      this.found ??= { first: frame, changed: { width, height, data: new Uint8Array(width * height) } };
      markChanges(this.found.first, frame, this.found.changed);
      if (++this.framesRead % COUNTING_INTERVAL === 0 && this.countIn(region) >= count) return true;
    }
    return this.countIn(region) >= count;
  }

  private countIn(region?: Mask): number {
    const changed = this.found?.changed.data ?? new Uint8Array();
    let count = 0;
    for (let pixel = 0; pixel < changed.length; pixel++) if (changed[pixel] && (!region || region.data[pixel])) count++;
    return count;
  }
}

/** Adds to `changed` the pixels that clearly differ between two frames. */
function markChanges(before: RgbImage, after: RgbImage, { data: changed }: Mask): void {
  const [earlier, later] = [before, after].map(({ data }) => new DataView(data.buffer, data.byteOffset, data.length));
  const { length } = after.data;
  for (let at = 0; at < length; at += 4) {
    if (at + 4 <= length && !anyByteChanges(earlier.getInt32(at, true), later.getInt32(at, true))) continue;
    // Four bytes lie in two pixels.
    for (let pixel = (at / 3) | 0, last = pixel + 1; pixel <= last && pixel < changed.length; pixel++)
      if (!changed[pixel] && changeAt(pixel, before, after) > LEAST_CHANGE) changed[pixel] = 1;
  }
}

/**
 * Whether any of four bytes clearly differs between two words. Every other byte is given 16 bits, in which
 * 511 - LEAST_CHANGE + difference reaches bit 9 just if the difference is above LEAST_CHANGE.
 */
function anyByteChanges(a: number, b: number): boolean {
  const even = (a & 0xff00ff) - (b & 0xff00ff);
  const odd = ((a >> 8) & 0xff00ff) - ((b >> 8) & 0xff00ff);
  return (((BIAS + even) | (BIAS - even) | (BIAS + odd) | (BIAS - odd)) & 0x2000200) !== 0;
}

/** The most that a channel of a pixel differs between two frames, in levels. */
export function changeAt(pixel: number, { data: before }: RgbImage, { data: after }: RgbImage): number {
  const at = 3 * pixel;
  return Math.max(
    Math.abs(after[at] - before[at]),
    Math.abs(after[at + 1] - before[at + 1]),
    Math.abs(after[at + 2] - before[at + 2]),
  );
}
