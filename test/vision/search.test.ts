import { expect, it } from 'vitest';
import { toGray } from '../../src/vision/image.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { searchNear } from '../../src/vision/tracking/search.js';
import { paint } from './pictures.js';

const dotsAt = (...places: number[][]) =>
  toGray(
    paint(200, 140, (x, y) => [1, 1, 1].map(() => (places.some(([a, b]) => Math.hypot(x - a, y - b) < 6) ? 30 : 200))),
  );

it('finds a point that has jumped, even from the rim, unless its pattern repeats', async () => {
  const cv = await loadOpenCv();
  const [first, point] = [dotsAt([10, 70]), { x: 10, y: 70 }];
  expect(searchNear(cv, first, point, dotsAt([70, 40]))).toEqual({ x: 70, y: 40 });
  expect(searchNear(cv, first, point, dotsAt([70, 40], [40, 100]))).toBeUndefined();
});
