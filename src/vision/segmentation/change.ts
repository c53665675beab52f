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
function markChanges(before: RgbImage, after: RgbImage, { data: changed }: Mask): void {
  for (let pixel = 0; pixel < changed.length; pixel++)
    if (!changed[pixel] && changeAt(pixel, before, after) > LEAST_CHANGE) changed[pixel] = 1;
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
