import { expect, it } from 'vitest';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { hasBite } from '../../src/vision/segmentation/bite.js';
import { drawMask } from '../geometry/solids.js';

const cv = await loadOpenCv();
const blockWithout = (isCut: (x: number, y: number) => boolean) =>
  drawMask(160, 140, (x, y) => x > 30 && x < 130 && y > 20 && y < 120 && !isCut(x, y));
const disc = (middle: number, radius: number) => (x: number, y: number) => Math.hypot(x - 80, y - middle) < radius;

it('finds a round part that is missing at the edge of a mask', () => {
  expect(hasBite(cv, blockWithout(disc(108, 18)))).toBe(true);
});

it.each([
  ['the gap between two legs', (x: number, y: number) => disc(70, 18)(x, Math.min(y, 70))],
  ['a dent', disc(120, 18)],
  ['a hole', disc(70, 18)],
  ['a nick', disc(117, 5)],
])('does not take %s for one', (_, isCut) => {
  expect(hasBite(cv, blockWithout(isCut))).toBe(false);
});
