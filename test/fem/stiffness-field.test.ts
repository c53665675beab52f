import { describe, expect, it } from 'vitest';
import { ElasticBody } from '../../src/fem/body.js';
import { stiffnessFactors } from '../../src/fem/stiffness-field.js';
import { settle } from '../../src/fem/stepper.js';
import { relativeError } from '../checks.js';
import { gridVolume, RUBBER } from './bar.js';
import { fullSystem, WALL } from './scenes.js';

const alongX = (...xs: number[]) => xs.map((x) => [x, 0, 0]);
const pointsAt = (...xs: number[]) => Float64Array.from(alongX(...xs).flat());

describe('a stiffness field', () => {
  const field = { centers: alongX(0, 1), width: 0.5, logs: [0, Math.log(9)] };

  it('blends logarithms by Gaussians', () => {
    const share = 1 / (1 + Math.exp(2));
    expect(relativeError(stiffnessFactors(field, pointsAt(0, 0.5, 1)), [9 ** share, 3, 9 ** (1 - share)])).toBeLessThan(
      1e-12,
    );
  });

  it("has the nearest centre's value far from them all", () =>
    expect(relativeError(stiffnessFactors(field, pointsAt(-1e3, 1e3)), [1, 9])).toBeLessThan(1e-12));

  it('is 1 where there is none', () => expect([...stiffnessFactors(undefined, pointsAt(0, 5))]).toEqual([1, 1]));

  it('makes a bar stretch as two springs in series do, and leaves its mass', () => {
    const volume = gridVolume([12, 1, 1], [0.12, 0.01, 0.01]);
    const even = { ...RUBBER, poisson: 0 };
    const variation = { centers: alongX(0.03, 0.09), width: 0.002, logs: [0, Math.log(4)] };
    const body = new ElasticBody(volume, { ...even, variation });
    const system = fullSystem(body, { hold: WALL, gravity: [0.1, 0, 0], timing: undefined });
    settle(system);
    // Under its own weight, the half by the wall gives three quarters of an even bar's stretch.
    const stretch = ((0.1 * even.density * 0.12 ** 2) / (2 * even.young)) * (3 / 4 + 1 / 4 / 4);
    expect(system.coordinates.at(-3)! / stretch).toBeCloseTo(1, 1);
    expect(body.masses).toEqual(new ElasticBody(volume, even).masses);
  });
});
