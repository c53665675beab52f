import { expect, it } from 'vitest';
import { range } from '../../../src/numerics/statistics.js';
import { trustIn } from '../../../src/pipeline/identify/trust.js';

/** One point, seen one pixel along x in every frame. The coarse fit misses it by a tenth of that, its deviation. */
const FRAMES = range(20);
const movedBy = (x: number) => Float64Array.of(x, 0, 0);
const seen = {
  measurements: FRAMES.map(() => ({
    points: Uint32Array.of(0),
    slopes: movedBy(1),
    targets: Float64Array.of(1),
    deviations: Float64Array.of(0.1),
  })),
  displacements: FRAMES.map(() => movedBy(0.9)),
};

it('trusts physics where it leaves no more than the coarse fit, and not where it leaves far more', () => {
  const trust = trustIn(
    FRAMES.map((frame) => movedBy(frame < 10 ? 1.1 : 0.5)),
    seen,
  );
  expect(trust.slice(0, 8)).toEqual(Array(8).fill(1));
  expect(trust.slice(12)).toEqual(Array(8).fill(0));
  expect(trust).toEqual(trust.toSorted((a, b) => b - a));
  expect(trust[9] * (1 - trust[9])).toBeGreaterThan(0);
});

it("trusts physics that is within the points' deviation, however closely the coarse fit follows them", () => {
  const measurements = seen.measurements.map((frame) => ({ ...frame, deviations: Float64Array.of(0.5) }));
  const explained = FRAMES.map(() => movedBy(0.5));
  expect(trustIn(explained, { ...seen, measurements })).toEqual(FRAMES.map(() => 1));
});

it('doubts the frames that physics misses where the others show that the points are better than their deviation', () => {
  const measurements = seen.measurements.map((frame) => ({ ...frame, deviations: Float64Array.of(0.5) }));
  const explained = FRAMES.map((frame) => movedBy(frame < 14 ? 1.1 : 0.5));
  const trust = trustIn(explained, { ...seen, measurements });
  expect([trust.slice(0, 12), trust.slice(16)]).toEqual([Array(12).fill(1), Array(4).fill(0)]);
});
