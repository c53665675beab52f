import type { RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';

/** Noise and compression change a still pixel by less than this many levels. */
const LEAST_CHANGE = 30;

/** The pixels whose colour is at some time clearly other than in the first frame. */
export async function findChanges(frames: AsyncIterable<RgbImage>): Promise<Mask> {
  let result: { first: RgbImage; changed: Mask } | undefined;
  for await (const frame of frames) {
    const { width, height } = frame;
    result ??= { first: frame, changed: { width, height, data: new Uint8Array(width * height) } };
    markChanges(result.first, frame, result.changed);
  }
  if (!result) throw new RangeError('There are no frames to compare.');
  return result.changed;
}

/** Adds to `changed` the pixels that clearly differ between two frames. */
export function markChanges({ data: before }: RgbImage, { data: after }: RgbImage, { data: changed }: Mask): void {
  for (let at = 0; at < after.length; at++)
    if (Math.abs(after[at] - before[at]) > LEAST_CHANGE) changed[(at / 3) | 0] = 1;
}
