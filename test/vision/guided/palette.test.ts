import { describe, expect, it } from 'vitest';
import { Palette } from '../../../src/vision/guided/palette.js';

const SIZE = 120;
const [WALL, TAN, DARK_TAN, SKIN] = [
  [90, 120, 170],
  [176, 141, 104],
  [110, 70, 45],
  [230, 160, 125],
];
const TOY = { x: 40, y: 50, width: 40, height: 40 };

/** Rectangles of one colour each, the later ones in front. */
function picture(...layers) {
  const data = new Uint8Array(3 * SIZE * SIZE);
  for (const [{ x, y, width, height }, color] of [[{ x: 0, y: 0, width: SIZE, height: SIZE }, WALL], ...layers])
    for (let row = y; row < y + height; row++)
      for (let column = x; column < x + width; column++) data.set(color, 3 * (row * SIZE + column));
  return { width: SIZE, height: SIZE, data };
}

const { data: marked } = picture([TOY, [0, 0, 0]]);
const mask = { width: SIZE, height: SIZE, data: Uint8Array.from({ length: SIZE * SIZE }, (_, i) => +!marked[3 * i]) };
const toy = (shift = 0) => [
  [{ ...TOY, x: TOY.x + shift }, TAN],
  [{ ...TOY, x: TOY.x + shift, y: 86, height: 4 }, DARK_TAN],
];
const finger = { x: 55, y: 0, width: 10, height: 60 };

describe('Palette', () => {
  const palette = new Palette(picture(...toy()), mask);

  it("does not take a finger for the object, although its shaded side has the colour of the object's", () => {
    const { at } = palette.sidesIn(picture(...toy(), [finger, DARK_TAN]), TOY);
    expect([at({ x: 60, y: 47 }).object, at({ x: 60, y: 57 }).object]).toEqual([0, 0]);
    expect(at({ x: 60, y: 88 }).object).toBeGreaterThan(0.9);
  });

  it("keeps a part that has moved, beside a finger that has some of the object's colour", () => {
    const nail = { ...finger, y: 10, height: 10 };
    const { at } = palette.sidesIn(picture(...toy(4), [{ ...finger, x: 84 }, SKIN], [nail, TAN]), TOY);
    expect(at({ x: 82, y: 55 }).object).toBeGreaterThan(0.9);
  });

  it("tells a desk of the object's colour from the object, wherever the rest frame shows the desk", () => {
    const desk = [{ x: 0, y: 70, width: SIZE, height: 50 }, TAN];
    const { at } = new Palette(picture(desk, ...toy()), mask).sidesIn(picture(desk, ...toy(10)), TOY);
    const [beside, uncovered] = [30, 45].map((x) => at({ x, y: 80 }));
    expect(beside.background).toBeGreaterThan(beside.object);
    expect(uncovered.background).toBeLessThan(uncovered.object);
    expect(at({ x: 86, y: 88 }).object).toBeGreaterThan(0.9);
  });
});
