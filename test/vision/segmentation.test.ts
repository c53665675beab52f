import { describe, expect, it } from 'vitest';
import type { Mask } from '../../src/vision/masks/mask.js';
import { maskArea } from '../../src/vision/masks/regions.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { findChanges } from '../../src/vision/segmentation/change.js';
import { segmentObject } from '../../src/vision/segmentation/index.js';
import { drawMask } from '../geometry/solids.js';
import { paint, streamOf, texture } from './pictures.js';

const cv = await loadOpenCv();
const inToy = (x: number, y: number) => Math.hypot((x - 80) / 36, (y - 60) / 24) < 1;
const TOY = drawMask(200, 140, inToy);
const everywhere = drawMask(200, 140, () => true);
const fur = (x: number, y: number) => [120, 110, 90].map((level) => level + 22 * texture(2 * x, 2 * y));
const overlap = (mask: Mask) =>
  mask.data.filter((x, i) => x && TOY.data[i]).length / mask.data.filter((x, i) => x || TOY.data[i]).length;

describe('cutting out the object', () => {
  const box = { x: 30, y: 20, width: 140, height: 100 };

  it('leaves out a soft shadow of its own colour', () => {
    const table = (x: number, y: number) =>
      [190, 180, 160].map((level) => level - 65 * Math.exp(-(((x - 95) / 45) ** 2) - ((y - 78) / 30) ** 2));
    const image = paint(200, 140, (x, y) => (inToy(x, y) ? fur(x, y) : table(x, y)));
    expect(overlap(segmentObject(cv, image, { box, points: [], changed: everywhere }))).toBeGreaterThan(0.85);
  });

  it('grows from keypoints to the outline', () => {
    const image = paint(200, 140, (x, y) => (inToy(x, y) ? fur(x, y) : [40, 90, 200]));
    const points = [
      { x: 55, y: 60 },
      { x: 100, y: 50 },
      { x: 90, y: 75 },
    ];
    expect(overlap(segmentObject(cv, image, { points, changed: everywhere }))).toBeGreaterThan(0.95);
  });

  it('takes the piece that moves over a larger one that does not', async () => {
    const scene = (shift: number) =>
      paint(200, 140, (x, y) =>
        inToy(x + shift, y) || (x > 124 && x < 168 && y > 22 && y < 118) ? fur(x, y) : [40, 90, 200],
      );
    const first = scene(0);
    const changed = await findChanges(streamOf([first, scene(8)]));
    expect(overlap(segmentObject(cv, first, { box, points: [], changed }))).toBeGreaterThan(0.95);
  });

  it('leaves out what it is told to, though it has the same colours', () => {
    const inHand = (x: number, y: number) => !inToy(x, y) && x > 100 && x < 160 && Math.abs(y - 60) < 12;
    const image = paint(200, 140, (x, y) => (inToy(x, y) || inHand(x, y) ? fur(x, y) : [40, 90, 200]));
    const leaveOut = drawMask(200, 140, inHand);
    expect(overlap(segmentObject(cv, image, { box, points: [], changed: everywhere, leaveOut }))).toBeGreaterThan(0.95);
  });

  it('keeps a thin moving stem in the colours of its background, but not a stick from outside', () => {
    const stripes = (x: number) => [40, 90 + 25 * Math.sin(x), 200];
    const image = paint(200, 140, (x, y) => (inToy(x, y) ? fur(x, y) : stripes(x)));
    const changed = drawMask(200, 140, (x, y) => inToy(x, y) || (Math.abs(x - 80) < 2 && y < 118));
    const { data } = segmentObject(cv, image, { box, points: [], changed });
    expect([data[115 * 200 + 80], data[25 * 200 + 80]]).toEqual([1, 0]);
  });

  it('finds nothing in a blank picture', () => {
    expect(
      maskArea(
        segmentObject(
          cv,
          paint(200, 140, () => [90, 90, 90]),
          { box, points: [], changed: everywhere },
        ),
      ),
    ).toBe(0);
  });
});
