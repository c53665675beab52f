import { expect, it } from 'vitest';
import { range } from '../../src/numerics/statistics.js';
import { pixelDistance, toGray, type Pixel } from '../../src/vision/image.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { Tracker } from '../../src/vision/tracking/tracker.js';
import { paint, texture } from './pictures.js';

const cv = await loadOpenCv();
const HOME = { x: 130, y: 50 };
const AWAY = { x: 190, y: 50 };

/** A patterned body that has moved down by `drop`, and spots that differ only in their width. */
const pictureOf = (drop: number, spots: (Pixel & { width: number })[]) =>
  toGray(
    paint(240, 120, (x, y) => {
      const dark = spots.map((spot) => Math.exp(-(((x - spot.x) / spot.width) ** 2) - ((y - spot.y) / 4) ** 2));
      const level = x < 90 ? 128 + 40 * texture(x, y - drop) : 200 - 150 * Math.max(0, ...dark);
      return [level, level, level];
    }),
  );

/** A limb's spot is bent away, and springs back in one frame, which uncovers a spot like it. */
function spotAfterSpringing(drop: number) {
  const tracker = new Tracker(cv, pictureOf(0, [{ ...HOME, width: 4 }]));
  for (const i of range(9)) tracker.follow({ x: 25 + 20 * (i % 3), y: 30 + 20 * Math.floor(i / 3) });
  const spot = tracker.follow(HOME);
  for (const step of range(20))
    tracker.advance(pictureOf((drop * (step + 1)) / 20, [{ ...HOME, x: HOME.x + 3 * (step + 1), width: 4 }]));
  expect(pixelDistance(spot.sighting!, AWAY)).toBeLessThan(0.5);
  const uncovered = [
    { x: AWAY.x - 1, y: AWAY.y, width: 4 },
    { x: AWAY.x + 3, y: AWAY.y + 3, width: 1.5 },
  ];
  tracker.advance(pictureOf(drop, [{ ...HOME, width: 4 }, ...uncovered]));
  return spot.sighting!;
}

it('finds a point again where it began, once the rest of the object is back', () => {
  expect(pixelDistance(spotAfterSpringing(0), HOME)).toBeLessThan(0.5);
});

it('does not look there while the object is elsewhere', () => {
  expect(pixelDistance(spotAfterSpringing(10), AWAY)).toBeLessThan(3);
});
