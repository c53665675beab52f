import { sum } from '../../numerics/statistics.js';
import type { Mask } from '../../vision/masks/mask.js';
import { contrastAt, type MaskPicture } from '../mask-picture.js';

interface Paint {
  color: number[];
  samples: number;
}

const SAMPLES_ACROSS = 200;
/** Pixels from a sample to the neighbours that must match it. Soft edges are narrower. */
const REACH = 2;
/** In levels of 255: how far compression moves a colour away from edges, and how far apart two objects' colours are. */
const LOSSY = { tolerance: 16, separation: 48, leastShare: 0.01 };
const LOSSLESS = { tolerance: 0, separation: 0, leastShare: 0 };
/** A region is filmed, and not painted, if flat colours cover less of it than this, or are too many. */
const LEAST_PAINTED = 0.8;
const MOST_PAINTS = 255;

/** The flat colours that a region is painted in. None if it is shaded or textured, as a cut-out of a video is. */
export function paintsIn(picture: MaskPicture, { width, height, data }: Mask): number[][] {
  const { tolerance, separation, leastShare } = picture.isLossy ? LOSSY : LOSSLESS;
  const { rgba } = picture;
  const around = [-REACH, REACH, -REACH * width, REACH * width];
  const stride = Math.ceil(Math.max(width, height) / SAMPLES_ACROSS);
  const paints: Paint[] = [];
  let inner = 0;
  for (let y = REACH; y < height - REACH; y += stride) {
    for (let pixel = y * width + REACH; pixel < (y + 1) * width - REACH; pixel += stride) {
      if (!data[pixel] || around.some((step) => !data[pixel + step])) continue;
      inner++;
      const paint = paints.find(({ color }) => contrastAt(picture, pixel, color) <= tolerance);
      if (paint) {
        paint.samples++;
        continue;
      }
      const color = [rgba[4 * pixel], rgba[4 * pixel + 1], rgba[4 * pixel + 2]];
      const isFlat = around.every((step) => contrastAt(picture, pixel + step, color) <= tolerance / 2);
      if (isFlat && paints.push({ color, samples: 1 }) > MOST_PAINTS) return [];
    }
  }
  const main = paints.filter(({ samples }) => samples >= leastShare * inner);
  const isShaded = main.some((a, i) =>
    main.slice(0, i).some((b) => a.color.every((level, channel) => Math.abs(level - b.color[channel]) < separation)),
  );
  return isShaded || sum(main.map(({ samples }) => samples)) < LEAST_PAINTED * inner
    ? []
    : main.map(({ color }) => color);
}
