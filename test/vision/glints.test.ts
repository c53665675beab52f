import { expect, it } from 'vitest';
import { loadOpenCv } from '../../src/vision/opencv.js';
import { withoutGlints } from '../../src/vision/tracking/glints.js';
import { drawMask } from '../geometry/solids.js';
import { paint } from './pictures.js';

const mask = drawMask(120, 80, (x, y) => x > 10 && x < 110 && y > 10 && y < 70);

it('takes a highlight out of the object, and leaves its dark eye in', async () => {
  const image = paint(120, 80, (x, y) => {
    const gloss = 200 * Math.exp(-((x - 40) ** 2 + (y - 40) ** 2) / 30);
    return Math.hypot(x - 85, y - 40) < 4 ? [10, 10, 10] : [200, 160, 30].map((level) => level + gloss);
  });
  const { data } = withoutGlints(await loadOpenCv(), image, mask);
  expect([40, 46, 65, 85].map((x) => data[40 * 120 + x])).toEqual([0, 0, 1, 1]);
});

it('leaves white stripes in', async () => {
  const image = paint(120, 80, (x) => (x % 12 < 5 ? [250, 250, 250] : [20, 20, 20]));
  expect(withoutGlints(await loadOpenCv(), image, mask)).toEqual(mask);
});
