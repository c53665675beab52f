import type { Size } from '../image.js';

/** Breadth first from the seeds: each pixel's nearest one, or -1 if there are none. */
export function nearestSeeds({ width, height }: Size, isSeed: (pixel: number) => boolean): Int32Array {
  const nearest = new Int32Array(width * height).fill(-1);
  const queue = new Int32Array(nearest.length);
  let queued = 0;
  const reach = (pixel: number, seed: number): void => {
    if (nearest[pixel] >= 0) return;
    nearest[pixel] = seed;
    queue[queued++] = pixel;
  };
  for (let pixel = 0; pixel < nearest.length; pixel++) if (isSeed(pixel)) reach(pixel, pixel);
  for (let i = 0; i < queued; i++) {
    const pixel = queue[i];
    if (pixel % width > 0) reach(pixel - 1, nearest[pixel]);
    if (pixel % width < width - 1) reach(pixel + 1, nearest[pixel]);
    if (pixel >= width) reach(pixel - width, nearest[pixel]);
    if (pixel + width < nearest.length) reach(pixel + width, nearest[pixel]);
  }
  return nearest;
}
