import { describe, expect, it } from 'vitest';
import { KNOBS, Tuner } from '../../../src/pipeline/reenact/tune.js';

const START = {
  material: { young: 1000, poisson: 0.4, density: 1000 },
  damping: { mass: 0, stiffness: 0.01 },
  grips: [{ at: [0, 0, 0], radius: 1 }],
};

/** Tunes against an error that is a formula, and notes what was tried. */
function tuned(errorOf, knobs) {
  const tried = [];
  const take = (staging) => {
    tried.push(staging);
    return { error: errorOf(staging) };
  };
  const tuner = new Tuner({ take }, 10);
  return { ...tuner.tune(tuner.try(START), knobs), tried };
}
const leastAt = (value: number, best: number) => 1 + Math.abs(Math.log(value / best));

describe('Tuner', () => {
  it.each([250, 4000])('finds a modulus of %d, and calls it settled', (young) => {
    const { staging, settled } = tuned(({ material }) => leastAt(material.young, young), [KNOBS.modulus(2)]);
    expect([staging.material.young, settled]).toEqual([young, { stiffness: true }]);
  });

  it('leaves a value that the clip hardly shows, unsettled', () => {
    const { staging, settled } = tuned(({ material }) => material.young ** 0.01, [KNOBS.modulus(2)]);
    expect([staging, settled]).toEqual([START, {}]);
  });

  it('widens a grip where that helps, up to a palm, and never tries a smaller one', () => {
    const withBest = (radius) => tuned(({ grips }) => leastAt(grips[0].radius, radius), [KNOBS.gripSize(2, 6)]);
    expect(withBest(4).staging.grips[0].radius).toBe(4);
    expect(withBest(100).staging.grips[0].radius).toBe(6);
    expect(withBest(0.25).tried.map(({ grips }) => grips[0].radius)).toEqual([1, 2]);
  });
});
