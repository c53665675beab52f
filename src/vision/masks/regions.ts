import type { Mask } from './mask.js';

/** The number of pixels inside. */
export function maskArea({ data }: Mask): number {
  let area = 0;
  for (let pixel = 0; pixel < data.length; pixel++) if (data[pixel]) area++;
  return area;
}

/**
 * Groups the pixels inside that are joined through their sides (a shared corner is not enough). Regions are numbered
 * as they are met, row by row; `labels` is -1 outside.
 */
export function connectedRegions({ width, data }: Mask): { labels: Int32Array; areas: number[] } {
  const labels = new Int32Array(data.length).fill(-1);
  const areas: number[] = [];
  const queue = new Int32Array(data.length);
  let queued = 0;
  const reach = (pixel: number): void => {
    if (!data[pixel] || labels[pixel] >= 0) return;
    labels[pixel] = areas.length;
    queue[queued++] = pixel;
  };
  for (let seed = 0; seed < data.length; seed++) {
    queued = 0;
    reach(seed);
    for (let i = 0; i < queued; i++) {
      const pixel = queue[i];
      if (pixel % width > 0) reach(pixel - 1);
      if (pixel % width < width - 1) reach(pixel + 1);
      if (pixel >= width) reach(pixel - width);
      if (pixel + width < data.length) reach(pixel + width);
    }
    if (queued > 0) areas.push(queued);
  }
  return { labels, areas };
}

/**
 * The deviation of the resampling blur, in pixels of the coarser picture. It is about the most that leaves a line one
 * pixel wide above one half.
 */
const RESIZE_BLUR = 0.7;
/** A Gaussian has under 0.3% of its weight beyond this many deviations. */
const BLUR_REACH = 3;

/** The same region in a picture of another size, with a smooth outline whether it grows or shrinks. */
export function resizeMask(mask: Mask, { width, height }: { width: number; height: number }): Mask {
  if (width === mask.width && height === mask.height) return { width, height, data: mask.data.slice() };
  const coverage = resampleAndTranspose(resampleAndTranspose(mask.data, mask.width, width), mask.height, height);
  const data = new Uint8Array(width * height);
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = coverage[pixel] >= 1 / 2 ? 1 : 0;
  return { width, height, data };
}

/** Resamples rows of length `from` to length `to` and writes them as columns, so two calls resample both axes. */
function resampleAndTranspose(source: ArrayLike<number>, from: number, to: number): Float32Array {
  const rows = source.length / from;
  const target = new Float32Array(rows * to);
  const deviation = RESIZE_BLUR * Math.max(1, from / to);
  for (let column = 0; column < to; column++) {
    const center = ((column + 1 / 2) * from) / to - 1 / 2;
    const first = Math.max(0, Math.ceil(center - BLUR_REACH * deviation));
    const last = Math.min(from - 1, Math.floor(center + BLUR_REACH * deviation));
    const weights = new Float64Array(last - first + 1).map((_, i) =>
      Math.exp(-(((first + i - center) / deviation) ** 2) / 2),
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let i = 0; i < weights.length; i++) sum += weights[i] * source[row * from + first + i];
      target[column * rows + row] = sum / total;
    }
  }
  return target;
}

/** With `margin` more pixels all round. */
export function widened(mask: Mask, margin: number): Mask {
  if (margin <= 0) return mask;
  const { width, data } = mask;
  const wider = data.map((inside, pixel) => {
    const column = pixel % width;
    const beside = (column > 0 && data[pixel - 1]) || (column < width - 1 && data[pixel + 1]);
    return inside || beside || data[pixel - width] || data[pixel + width] ? 1 : 0;
  });
  return widened({ ...mask, data: wider }, margin - 1);
}
