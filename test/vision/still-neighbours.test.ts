import { expect, it } from 'vitest';
import { maskArea } from '../../src/vision/masks/regions.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { logChannels, planeOf } from '../../src/vision/planes.js';
import { sharpnessOf, tintsOf } from '../../src/vision/segmentation/edges.js';
import { withoutStillNeighbours } from '../../src/vision/segmentation/still-neighbours.js';
import { drawMask } from '../geometry/solids.js';
import { paint } from './pictures.js';

const cv = await loadOpenCv();
const inToy = (x, y) => x > 10 && x < 90 && y > 10 && y < 90;
const inPatches = (x, y) => x >= 90 && x < 140 && y > 35 && y < 65;
const isNear = (x, y) => x < 117 + (y - 50) / 2;
const image = paint(160, 100, (x, y) => {
  if (inToy(x, y)) return [130, 130, 140];
  if (!inPatches(x, y)) return [60, 50, 40];
  return isNear(x, y) ? [240, 220, 60] : [120, 20, 110];
});
const channels = logChannels(image);
const edges = { sharpness: sharpnessOf(cv, channels), tints: tintsOf(cv, channels) };
const mask = drawMask(160, 100, (x, y) => inToy(x, y) || inPatches(x, y));

/** The share of the two patches that is kept, when the picture moves to the left of some column. */
function keptIfMovingUpTo(column) {
  const kept = withoutStillNeighbours(
    mask,
    edges,
    planeOf(image, (pixel) => Number(pixel % 160 < column)),
  );
  expect(kept.data[50 * 160 + 50]).toBe(1);
  const near = drawMask(160, 100, (x, y) => inPatches(x, y) && isNear(x, y));
  return maskArea({ ...near, data: near.data.map((is, pixel) => is & kept.data[pixel]) }) / maskArea(near);
}

it('drops a card behind a moving edge, though a second card overlaps it along a still one', () => {
  expect(keptIfMovingUpTo(95)).toBeLessThan(0.2);
});

it('keeps stripes that are joined to the object along a still edge', () => {
  expect(keptIfMovingUpTo(60)).toBe(1);
});
