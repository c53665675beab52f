import { expect, it } from 'vitest';
import { maskArea } from '../../src/vision/masks/regions.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { logChannels, planeOf } from '../../src/vision/planes.js';
import { sharpnessOf, tintsOf } from '../../src/vision/segmentation/edges.js';
import { withoutStillNeighbours, withoutTintedNeighbours } from '../../src/vision/segmentation/still-neighbours.js';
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

/** The share of the nearer patch that is kept, when the picture moves to the left of some column. */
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

it.each([
  ['drops a card of another tint', [185, 120, 75], 0],
  ["keeps a far leg of the toy's own tint", [145, 127, 125], 1],
])('behind a moving edge of tint alone, %s', (_, color, share) => {
  const picture = paint(160, 100, (x, y) => (inToy(x, y) ? [130, 130, 140] : inPatches(x, y) ? color : [60, 50, 40]));
  const logs = logChannels(picture);
  const [moves, stays] = [true, false].map((left) => planeOf(picture, (pixel) => Number(pixel % 160 < 95 === left)));
  const tinted = { sharpness: sharpnessOf(cv, logs), tints: tintsOf(cv, logs) };
  const { data } = withoutTintedNeighbours(cv, mask, tinted, { moves, stays });
  expect([data[50 * 160 + 50], data[50 * 160 + 120]]).toEqual([1, share]);
});
