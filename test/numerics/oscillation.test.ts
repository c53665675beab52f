import { expect, it } from 'vitest';
import { findDampedSine } from '../../src/numerics/oscillation.js';
import { Random } from '../../src/numerics/random.js';

it.each([
  ['evenly spaced', (frame: number) => frame / 30],
  ['rounded to milliseconds', (frame: number) => Math.round((1000 * frame) / 30) / 1000],
])('finds the ringing late in a long signal whose times are %s', (_, timeOf) => {
  const random = new Random(1);
  const clock = Float64Array.from({ length: 1200 }, (_, frame) => timeOf(frame));
  const ringing = (t: number) => (t < 0 ? 0 : 20 * Math.exp(-0.8 * t) * Math.sin(15 * t));
  const signal = clock.map((time) => 100 + ringing(time - 30) + 0.1 * random.normal());
  const fit = findDampedSine(clock, signal, 2);
  expect(fit?.frequency).toBeCloseTo(15, 1);
  expect(Math.abs((fit?.decay ?? NaN) - 0.8)).toBeLessThan(0.15);
});
