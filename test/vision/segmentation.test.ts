import { describe, expect, it } from 'vitest';
import { range } from '../../src/numerics/statistics.js';
import type { Mask } from '../../src/vision/masks/mask.js';
import { maskArea } from '../../src/vision/masks/regions.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { Changes } from '../../src/vision/segmentation/change.js';
import { joinCues, motionCueFinder } from '../../src/vision/segmentation/motion-cues.js';
import { cropped } from '../../src/vision/segmentation/rectangles.js';
import { searchedArea, segmentObject, type ObjectHints } from '../../src/vision/segmentation/index.js';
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
const BOX = { x: 30, y: 40, width: 110, height: 75 };
const overlap = (mask: Mask) =>
  mask.data.filter((x, i) => x && TOY.data[i]).length / mask.data.filter((x, i) => x || TOY.data[i]).length;

/** Its right half bends down, and its left half stays. */
const bending =
  (colorAt: (x: number, y: number) => number[] | undefined): Layer =>
  (x, y, frame) =>
    colorAt(x, y - (frame * Math.max(0, x - 80)) / 20);
const toyOf = (colorAt: (x: number, y: number) => number[]) =>
  bending((x, y) => (inToy(x, y) ? colorAt(x, y) : undefined));
const toy = toyOf((x, y) => mottled([200, 170, 50], x, y));
const plainToy = toyOf((_, y) => [200, 170, 50].map((level) => level * (1.6 - y / 100)));
const arm: Layer = (x, y, frame) =>
  Math.abs(x - 100) < 8 && y < 54 + frame ? mottled([170, 80, 90], x, y - frame) : undefined;
const ball: Layer = (x, y, frame) =>
  Math.hypot(x - 168, y - 40 - 2 * frame) < 17 ? mottled([60, 200, 70], x, y - 2 * frame) : undefined;
const shadowedTable =
  (colorAt: (x: number, y: number) => number[]): Layer =>
  (x, y, frame) =>
    colorAt(x, y).map((level) => level * (1 - 0.45 / (1 + Math.hypot((x - 110) / 40, (y - 98 - frame) / 14) ** 8)));

async function segment(layers: Layer[], hints: Partial<ObjectHints> = {}) {
  const [image, ...others] = range(5).map((frame) =>
    paint(200, 140, (x, y) => layers.map((layer) => layer(x, y, frame)).find(Boolean) ?? [40, 90, 200]),
  );
  const changes = new Changes((start) => streamOf([image, ...others].slice(start)));
  const area = searchedArea(image, hints);
  const cuesFrom = motionCueFinder(cv, cropped(image, area));
  const cues = joinCues(
    area,
    others.map((other) => cuesFrom([cropped(other, area)])),
  );
  return segmentObject(cv, { image, cues, changes }, { points: [], ...hints });
}

const POINTS = [
  { x: 55, y: 75 },
  { x: 100, y: 65 },
  { x: 90, y: 90 },
];

describe.each([
  ['nothing', {}],
  ['a box', { box: BOX }],
  ['keypoints', { points: POINTS }],
])('finding the object, given %s', (_, hints) => {
  it('takes in the half that stays still, plain or not', async () => {
    for (const layer of [toy, plainToy]) {
      const { mask, doubt } = await segment([layer], hints);
      expect(overlap(mask)).toBeGreaterThan(0.95);
      expect(doubt).toBeUndefined();
    }
  });

  it('leaves out a moving shadow, on wood or of its own colour', async () => {
    const wood = shadowedTable((x, y) => [190, 140, 90].map((level) => level * (1 + 0.05 * texture(x / 4, 3 * y))));
    expect(overlap((await segment([plainToy, wood], hints)).mask)).toBeGreaterThan(0.95);
    const fur = toyOf((x, y) => mottled([120, 110, 90], 2 * x, 2 * y));
    expect(overlap((await segment([fur, shadowedTable(() => [190, 180, 160])], hints)).mask)).toBeGreaterThan(0.85);
  });

  it("keeps a patch of the table's colour", async () => {
    const patch = bending((x, y) => (Math.hypot(x - 85, y - 75) < 10 ? [40, 90, 200] : undefined));
    expect(overlap((await segment([patch, toy], hints)).mask)).toBeGreaterThan(0.95);
  });

  it('leaves out a card that lies behind the part that moves', async () => {
    const card: Layer = (x, y) => (x > 100 && x < 134 && y > 44 && y < 72 ? [220, 60, 200] : undefined);
    expect(overlap((await segment([toy, card], hints)).mask)).toBeGreaterThan(0.95);
  });

  it('leaves out such a card though it is as bright as the toy, and the video blurs their tints together', async () => {
    const yellow = [200, 170, 50];
    const grainy = toyOf((x, y) => yellow.map((level) => level * (1 + 0.04 * texture(x, y))));
    const blurred: Layer = (x, y, frame) => {
      const own = grainy(x, y, frame);
      if (x < 100 || x > 134 || y < 40 || y > 72) return own;
      const share = range(25).filter((i) => plainToy(x + (i % 5) - 2, y + Math.floor(i / 5) - 2, frame)).length / 25;
      return [165, 178, 72].map((card, i) => share * (own ?? yellow)[i] + (1 - share) * card);
    };
    expect(overlap((await segment([blurred], hints)).mask)).toBeGreaterThan(0.95);
  });

  it('leaves out an arm, whether it is there from the start or enters later', async () => {
    expect(overlap((await segment([toy, arm], hints)).mask)).toBeGreaterThan(0.92);
    const late: Layer = (x, y, frame) => (frame > 1 ? arm(x, y, frame) : undefined);
    expect(overlap((await segment([toy, late], hints)).mask)).toBeGreaterThan(0.95);
  });
});

describe('finding the object', () => {
  it('takes the whole of a pale toy whose outline fades into a pale wall, and not its marks alone', async () => {
    const wall = [220, 216, 204];
    const isMark = (x, y) => [95, 115].some((at) => Math.hypot(x - at, y - 76) < 5);
    const pale = toyOf((x, y) =>
      isMark(x, y)
        ? [40, 30, 30]
        : wall.map((level, i) => level + [30, 14, 14][i] * Math.min(1, Math.abs(y - 54) / 25)),
    );
    const { mask, doubt } = await segment([pale, () => wall], { box: { x: 36, y: 47, width: 88, height: 56 } });
    expect(overlap(mask)).toBeGreaterThan(0.7);
    expect(doubt).toBe('its outline is faint');
  });

  it('takes the piece that moves over a larger one that does not', async () => {
    const pot: Layer = (x, y) => (x > 128 && x < 172 && y > 22 && y < 118 ? mottled([200, 170, 50], x, y) : undefined);
    const { mask } = await segment([toy, pot], { box: { x: 30, y: 20, width: 150, height: 100 } });
    expect(overlap(mask)).toBeGreaterThan(0.95);
  });

  it('leaves out what it is told to, though it has the same colours', async () => {
    const inHand = (x: number, y: number) => !inToy(x, y) && x > 100 && x < 138 && Math.abs(y - 75) < 12;
    const hand = bending((x, y) => (inHand(x, y) ? mottled([200, 170, 50], x, y) : undefined));
    const { mask } = await segment([toy, hand], { box: BOX, leaveOut: drawMask(200, 140, inHand) });
    expect(overlap(mask)).toBeGreaterThan(0.95);
  });

  it('keeps a thin moving stem of another colour', async () => {
    const stem = bending((x, y) => (x > 110 && x < 165 && Math.abs(y - 75) < 2 ? [90, 140, 80] : undefined));
    const { mask } = await segment([toy, stem], { box: { x: 36, y: 46, width: 132, height: 58 } });
    expect([mask.data[75 * 200 + 160], mask.data[68 * 200 + 160]]).toEqual([1, 0]);
  });

  it('has doubts when two things move, unless one is left out', async () => {
    expect((await segment([toy, ball])).doubt).toBe('several things move');
    const { mask, doubt } = await segment([toy, ball], { leaveOut: drawMask(200, 140, (x) => x > 140) });
    expect(overlap(mask)).toBeGreaterThan(0.95);
    expect(doubt).toBeUndefined();
  });

  it('has doubts when it fills little of the box', async () => {
    expect((await segment([toy], { box: { x: 10, y: 10, width: 180, height: 120 } })).doubt).toMatch(/smaller/);
  });

  it('finds nothing when nothing moves, or in a blank picture', async () => {
    const { mask, doubt } = await segment([(x, y) => toy(x, y, 0)]);
    expect(maskArea(mask)).toBe(0);
    expect(doubt).toMatch(/nothing/);
    expect(maskArea((await segment([], { box: BOX })).mask)).toBe(0);
  });
});
