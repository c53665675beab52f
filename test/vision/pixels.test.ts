import fc from 'fast-check';
import { expect, it } from 'vitest';
import { range } from '../../src/numerics/statistics.js';
import { toGray } from '../../src/vision/image.js';
import { Changes } from '../../src/vision/segmentation/change.js';
import { streamOf } from './pictures.js';

/** Of any length, and at an odd place in its buffer. */
const rows = fc.array(fc.nat(255), { minLength: 3, maxLength: 40 }).map((levels) => {
  const width = Math.floor(levels.length / 3);
  return { width, height: 1, data: Uint8Array.of(0, ...levels).subarray(1, 1 + 3 * width) };
});

it('takes the brightness of each pixel', () => {
  fc.assert(
    fc.property(rows, (image) => {
      const luma = (at: number) => (77 * image.data[at] + 150 * image.data[at + 1] + 29 * image.data[at + 2]) / 256;
      expect([...toGray(image).data]).toEqual(range(image.width).map((pixel) => Math.round(luma(3 * pixel))));
    }),
    { seed: 1 },
  );
});

it('marks just the pixels in which a channel changes by more than 30 levels', async () => {
  const step = fc.constantFrom(0, 0, 0, 30, 30, -30, -30, 31, -31, 255, -255);
  await fc.assert(
    fc.asyncProperty(rows, fc.array(step, { minLength: 40, maxLength: 40 }), async (before, steps) => {
      const data = before.data.map((level, at) => Math.min(255, Math.max(0, level + steps[at])));
      const differs = (at: number) => Math.abs(data[at] - before.data[at]) > 30;
      const changes = new Changes((start) => streamOf([before, { ...before, data }].slice(start)));
      for (const pixel of range(before.width)) {
        const region = { ...before, data: Uint8Array.from(range(before.width), (other) => Number(other === pixel)) };
        expect(await changes.reach(1, region)).toBe(range(3).some((i) => differs(3 * pixel + i)));
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('reads on for changes only as far as it must, and no frame twice', async () => {
  const read: number[] = [];
  // Each frame whitens one more pixel.
  const changes = new Changes(async function* (start) {
    for (const frame of range(40).slice(start)) {
      read.push(frame);
      yield { width: 50, height: 1, data: new Uint8Array(150).fill(255, 0, 3 * frame) };
    }
  });
  expect(await changes.reach(3)).toBe(true);
  expect(read.length).toBeLessThan(10);
  expect([await changes.reach(39), await changes.reach(40)]).toEqual([true, false]);
  expect(read).toEqual(range(40));
});
