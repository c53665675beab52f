import { describe, expect, it } from 'vitest';
import { range } from '../../../src/numerics/statistics.js';
import { findEpisodes, isDuring, swingingOf } from '../../../src/pipeline/identify/episodes.js';

const FRAMES = 40;
/** Each stretch is a first frame, the frame after its last, and a value. Later ones cover earlier ones. */
const signal = (...stretches: number[][]) =>
  range(FRAMES).map((t) => stretches.findLast(([start, end]) => t >= start && t < end)?.[2] ?? 0.01);
const spans = (pushes: number[], moves = signal([0, FRAMES, 1]), swinging?) =>
  findEpisodes(pushes, moves, swinging).map(({ start, end }) => [start, end]);

describe('the episodes in which a body is pushed', () => {
  it('take in the faint edges of a touch', () =>
    expect(spans(signal([5, 15, 0.1], [8, 12, 1], [25, 30, 0.8])).flat()).toEqual([5, 15, 25, 30]));

  it('reach the ends of the clip, where no force can be measured', () =>
    expect(spans(signal([1, 6, 1], [34, FRAMES - 1, 1])).flat()).toEqual([0, 6, 34, FRAMES]));

  it('leave out a spike, and a force that stays faint', () => {
    expect(spans(signal([5, 7, 1]))).toEqual([]);
    expect(spans(signal([5, 15, 0.15]), signal([20, 30, 1]))).toEqual([]);
  });

  it('leave out a force that is small beside the motion of its own time', () => {
    const pushes = signal([5, 15, 0.4]);
    expect(spans(pushes)).toEqual([]);
    expect(spans(pushes, signal([5, 15, 0.4], [20, 30, 1]))).toEqual([[5, 15]]);
  });

  it('are two where the force dips deeply, and else one', () => {
    expect(spans(signal([5, 25, 1], [14, 16, 0.1])).flat()).toEqual([5, 14, 15, 25]);
    expect(spans(signal([5, 25, 1], [14, 16, 0.4]))).toEqual([[5, 25]]);
  });

  it('leave out what lies in a free swing or its first half cycle, but not the push that starts it', () => {
    const times = range(FRAMES).map((t) => t / 30);
    const swinging = swingingOf({ start: 20, end: FRAMES, frequency: 2 * Math.PI * 3 }, times);
    expect(swinging.halfPeriod).toBeCloseTo(5, 9);
    const during = (start: number, end: number) => spans(signal([start, end, 1]), undefined, swinging);
    expect([during(25, 30), during(16, 20), during(12, 30)]).toEqual([[], [], []]);
    expect(during(10, 22)).toEqual([[10, 22]]);
  });

  it('take in a push that comes when a swing has faded', () => {
    const swinging = { start: 5, end: FRAMES, halfPeriod: 4 };
    const pushes = signal([25, 35, 0.4]);
    expect(spans(pushes, signal([5, 15, 1], [15, 25, 0.1], [25, 35, 0.4]), swinging)).toEqual([[25, 35]]);
    expect(spans(pushes, signal([5, 15, 1], [15, 25, 0.6], [25, 35, 0.4]), swinging)).toEqual([]);
    expect(spans(pushes, signal([5, 20, 1], [20, 25, 0.1], [25, 35, 0.4]), { ...swinging, start: 20 })).toEqual([
      [25, 35],
    ]);
  });

  it('include their first frame, and not their end', () =>
    expect(range(6).filter((t) => isDuring({ start: 2, end: 4 }, t))).toEqual([2, 3]));
});
