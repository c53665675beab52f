import { describe, expect, it } from 'vitest';
import { NeoHookean } from '../../src/fem/neo-hookean.js';
import { symmetricEigen } from '../../src/numerics/decompositions.js';
import { multiply, reshape, scaleColumns, times, transpose } from '../../src/numerics/matrix.js';
import type { Random } from '../../src/numerics/random.js';
import { expectGradient, relativeError, slopeAlong } from '../checks.js';
import { forRandom } from '../geometry/solids.js';
import { RUBBER } from './bar.js';

const law = new NeoHookean(RUBBER);
const tableOf = (F: Float64Array) => F.map((entry, i) => entry - Number(i % 4 === 0));
const energy = (F: Float64Array) => law.energy(tableOf(F), Float64Array.of(1));

function stress(F: Float64Array) {
  const P = tableOf(F);
  law.energy(P, Float64Array.of(1));
  return P;
}

function hessian(F: Float64Array, kind: 'hessian' | 'definiteHessian') {
  const H = new Float64Array(81);
  law[kind](F, H);
  return reshape(H, 9);
}

/** From nearly at rest to crushed and inverted. */
const randomGradient = (random: Random) =>
  random.normals(9, 10 ** random.uniform(-2, 0.2)).map((x, i) => x + Number(i % 4 === 0));

describe('stable Neo-Hookean', () => {
  it('has the stress and the Hessian that finite differences give', () =>
    forRandom(50, (random) => {
      const F = randomGradient(random);
      expectGradient(energy, F, stress(F), random);
      const direction = random.normals(9);
      expect(
        relativeError(times(hessian(F, 'hessian'), direction), slopeAlong(stress, F, direction, 1e-6)),
      ).toBeLessThan(1e-7);
    }));

  it('clamps exactly the negative eigenvalues', () =>
    forRandom(100, (random) => {
      const F = randomGradient(random);
      const { values, vectors } = symmetricEigen(hessian(F, 'hessian'));
      const clamped = multiply(
        scaleColumns(
          vectors,
          values.map((value) => Math.max(0, value)),
        ),
        transpose(vectors),
      );
      expect(relativeError(hessian(F, 'definiteHessian').data, clamped.data)).toBeLessThan(1e-8);
    }));

  it("agrees with Hooke's law under a small uniaxial stress", () => {
    const strain = 1e-6;
    const across = 1 - RUBBER.poisson * strain;
    const P = stress(Float64Array.of(1 + strain, 0, 0, 0, across, 0, 0, 0, across));
    expect(relativeError(P, [RUBBER.young * strain, 0, 0, 0, 0, 0, 0, 0, 0])).toBeLessThan(1e-4);
  });
});
