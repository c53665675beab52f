import { describe, expect, it } from 'vitest';
import { range } from '../../src/numerics/statistics.js';
import type { Mask } from '../../src/vision/masks/mask.js';
import { maskArea } from '../../src/vision/masks/regions.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { findObject } from '../../src/vision/segmentation/find-object.js';
import { drawMask } from '../geometry/solids.js';
import { paint, streamOf, texture } from './pictures.js';

const cv = await loadOpenCv();
type Layer = (x: number, y: number, frame: number) => number[] | undefined;

const mottled = (color: number[], x: number, y: number) => {
  const shade = 20 * texture(x, y);
  return color.map((level) => level + shade);
};
const inToy = (x: number, y: number) => Math.hypot((x - 80) / 40, (y - 75) / 24) < 1;
const TOY = drawMask(200, 140, inToy);
const overlap = (mask: Mask) =>
  mask.data.filter((x, i) => x && TOY.data[i]).length / mask.data.filter((x, i) => x || TOY.data[i]).length;

/** Its right half bends down, and its left half stays. */
const toy: Layer = (x, y, frame) => {
  const restY = y - (frame * Math.max(0, x - 80)) / 20;
  return inToy(x, restY) ? mottled([200, 170, 50], x, restY) : undefined;
};
const arm: Layer = (x, y, frame) =>
  Math.abs(x - 100) < 8 && y < 58 + 2 * frame ? mottled([170, 80, 90], x, y - 2 * frame) : undefined;
const ball: Layer = (x, y, frame) =>
  Math.hypot(x - 168, y - 40 - 2 * frame) < 17 ? mottled([60, 200, 70], x, y - 2 * frame) : undefined;

const film = (...layers: Layer[]) =>
  streamOf(
    range(5).map((frame) =>
      paint(200, 140, (x, y) => layers.map((layer) => layer(x, y, frame)).find(Boolean) ?? [40, 90, 200]),
    ),
  );

describe('finding the object with no hints', () => {
  it('takes in the half that stays still', async () => {
    const { mask, doubt } = await findObject(cv, film(toy));
    expect(overlap(mask)).toBeGreaterThan(0.95);
    expect(doubt).toBeUndefined();
  });

  it('ignores an arm that enters later', async () => {
    const { mask } = await findObject(
      cv,
      film(toy, (x, y, frame) => (frame > 1 ? arm(x, y, frame) : undefined)),
    );
    expect(overlap(mask)).toBeGreaterThan(0.95);
  });

  it('leaves out an arm that reaches in from the edge', async () => {
    expect(overlap((await findObject(cv, film(toy, arm))).mask)).toBeGreaterThan(0.92);
  });

  it('has doubts when two things move, unless one is left out', async () => {
    expect((await findObject(cv, film(toy, ball))).doubt).toBe('several things move');
    const { mask, doubt } = await findObject(
      cv,
      film(toy, ball),
      drawMask(200, 140, (x) => x > 140),
    );
    expect(overlap(mask)).toBeGreaterThan(0.95);
    expect(doubt).toBeUndefined();
  });

  it('finds nothing when nothing moves', async () => {
    const { mask, doubt } = await findObject(
      cv,
      film((x, y) => toy(x, y, 0)),
    );
    expect(maskArea(mask)).toBe(0);
    expect(doubt).toMatch(/nothing/);
  });
});
