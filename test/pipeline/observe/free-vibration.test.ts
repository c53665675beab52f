import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { findFreeVibration } from '../../../src/pipeline/observe/free-vibration.js';
import { chooseRestFrame, startsInMotion } from '../../../src/pipeline/observe/rest/frame.js';
import { forRandom } from '../../geometry/solids.js';

const times = Float64Array.from(range(120), (frame) => frame / 30);

/** Points along a stalk, which moves by `swing` pixels at its tip. */
function tracksOf(swing: (time: number) => number, random = new Random(1), shape = (i: number) => i / 12) {
  return range(12).map((i) => ({
    name: `p${i}`,
    origin: 'found' as const,
    sightings: [...times].map((time) => ({
      x: shape(i) * swing(time) + 0.05 * random.normal(),
      y: 10 * i + 0.05 * random.normal(),
      deviation: 0.3,
    })),
  }));
}
const ring = (hertz: number, decay: number) => (time: number) =>
  30 * Math.exp(-decay * time) * Math.cos(2 * Math.PI * hertz * time);

describe('free vibration', () => {
  it('is measured after a push', () =>
    forRandom(6, (random) => {
      const [hertz, decay] = [random.uniform(1.8, 6), random.uniform(0.5, 1.5)];
      const ringing = findFreeVibration(
        tracksOf((time) => (time < 1 ? 30 * time : ring(hertz, decay)(time - 1)), random),
        times,
      )!;
      expect(ringing.frequency / (2 * Math.PI * hertz)).toBeCloseTo(1, 1);
      expect(ringing.decay / decay).toBeCloseTo(1, 0);
      expect([ringing.start >= 28, ringing.sways]).toEqual([true, true]);
    }));

  it('about a still middle is not a sway', () =>
    expect(
      findFreeVibration(
        tracksOf(ring(3, 1), undefined, (i) => (i % 2) - 0.5),
        times,
      )!.sways,
    ).toBe(false));

  it.each([
    ['a slow push', (time: number) => 30 * Math.exp(-4 * (time - 2) ** 2)],
    ['steady shaking', ring(2, 0)],
    ['noise', () => 0],
  ])('is not found in %s', (_, swing) => expect(findFreeVibration(tracksOf(swing), times)).toBeUndefined());
});

describe('the rest frame', () => {
  const opening = (tracks: ReturnType<typeof tracksOf>) =>
    tracks.map((track) => ({ ...track, sightings: track.sightings.slice(0, 4) }));

  it('is needed only for a clip that starts in motion', () => {
    expect(startsInMotion(opening(tracksOf(ring(3, 1))))).toBe(true);
    expect(startsInMotion(opening(tracksOf((time) => Math.max(0, 30 * (time - 1)))))).toBe(false);
  });

  it('is in the middle of a swing', () =>
    expect(Math.abs(ring(3.1, 1)(times[chooseRestFrame(tracksOf(ring(3.1, 1)), times)!]))).toBeLessThan(0.5));

  it('is where a pushed object stays still', () =>
    expect(
      chooseRestFrame(
        tracksOf((time) => Math.max(0, 30 * (2 - time))),
        times,
      ),
    ).toBeGreaterThan(60));

  it('is not chosen for an object that never settles', () =>
    expect(
      chooseRestFrame(
        tracksOf((time) => 40 * time),
        times,
      ),
    ).toBeUndefined());
});
