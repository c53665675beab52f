import { expect, it } from 'vitest';
import { connectedRegions, maskArea, resizeMask } from '../../../src/vision/masks/regions.js';
import { drawMask, forRandom } from '../../geometry/solids.js';

it('joins pixels through sides, but not through corners or around the end of a row', () => {
  const mask = { width: 3, height: 3, data: Uint8Array.of(1, 0, 1, 1, 1, 0, 0, 0, 1) };
  expect(maskArea(mask)).toBe(5);
  expect(connectedRegions(mask)).toEqual({ labels: Int32Array.of(0, -1, 1, 0, 0, -1, -1, -1, 2), areas: [3, 1, 1] });
});

it('shares every pixel inside among the regions', () => {
  forRandom(20, (random) => {
    const mask = drawMask(1 + random.index(20), 1 + random.index(20), () => random.uniform() < 0.6);
    const { labels, areas } = connectedRegions(mask);
    expect(Uint8Array.from(labels, (label) => +(label >= 0))).toEqual(mask.data);
    expect(areas).toEqual(areas.map((_, region) => labels.filter((label) => label === region).length));
  });
});

it.each([8, 2.5, 0.3])('keeps a disc round when resizing by %d', (factor) => {
  const depthIn = (x: number, y: number) => 15 - Math.hypot(x - 26.2, y - 19.6);
  const { width, height, data } = resizeMask(
    drawMask(60, 40, (x, y) => depthIn(x, y) > 0),
    { width: 60 * factor, height: 40 * factor },
  );
  // Half a pixel is what drawing the disc loses; enlarged blocks would stray by up to 0.7.
  const tolerance = 0.5 * Math.max(1, 1 / factor);
  const core = drawMask(width, height, (x, y) => depthIn(x / factor, y / factor) > tolerance);
  const hull = drawMask(width, height, (x, y) => depthIn(x / factor, y / factor) > -tolerance);
  expect(data.every((value, i) => core.data[i] <= value && value <= hull.data[i])).toBe(true);
});

it('keeps a line one pixel wide, and the edges of a full mask, when enlarging', () => {
  const size = { width: 40, height: 40 };
  expect(
    connectedRegions(
      resizeMask(
        drawMask(10, 10, (x) => x === 4.5),
        size,
      ),
    ).areas,
  ).toHaveLength(1);
  expect(
    maskArea(
      resizeMask(
        drawMask(10, 10, () => true),
        size,
      ),
    ),
  ).toBe(1600);
});

it('copies a mask that already has the size', () => {
  const mask = drawMask(5, 5, (x, y) => x === y);
  expect(resizeMask(mask, mask)).toEqual(mask);
});
