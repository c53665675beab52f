import { describe, expect, it } from 'vitest';
import {
  diagonalMatrix,
  fromRows,
  times as apply,
  transposedMultiply,
  transposedTimes,
} from '../../../src/numerics/matrix.js';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { difference, innerProduct } from '../../../src/numerics/vector.js';
import { dynamicForces, smooth } from '../../../src/pipeline/identify/smoother.js';
import { randomMatrix, relativeError } from '../../checks.js';

const times = range(90).map((t) => t / 60);
const oscillators = { times, frequencies: [18, 40], damping: 0.004 };
const PUSH = { from: 0.1, until: 0.5 };
const isPushed = (time: number) => time > PUSH.from && time < PUSH.until;
const forceAt = (time: number) =>
  [1, -0.6].map((size) => (isPushed(time) ? size * Math.sin((Math.PI * (time - PUSH.from)) / 0.4) ** 2 : 0));

/** z'' / w^2 + beta z' + z = r, in steps far finer than the frames. */
function integrate() {
  const steps = 1000;
  const h = times[1] / steps;
  const [z, speed] = [new Float64Array(2), new Float64Array(2)];
  return times.map((time) => {
    const now = z.slice();
    for (let step = 0; step < steps; step++) {
      const r = forceAt(time + step * h);
      oscillators.frequencies.forEach((w, i) => {
        speed[i] += h * w ** 2 * (r[i] - z[i] - oscillators.damping * speed[i]);
        z[i] += h * speed[i];
      });
    }
    return now;
  });
}

const truth = integrate();
const flat = (rows: ArrayLike<number>[]) => fromRows(rows).data;
// The last frame has no acceleration, so it may have any force.
const precisions = times.map((time) =>
  diagonalMatrix(range(2).map(() => (isPushed(time) || time === times.at(-1) ? 1 : 1e6))),
);

/** Three noisy mixtures of the modes in each frame. The parameters do not show in them. */
function measure(motion: Float64Array[], noise: number, parameters = 0) {
  const random = new Random(1);
  return motion.map((z) => {
    const A = randomMatrix(random, 3, 2 + parameters, 1 / noise);
    A.data.forEach((_, i) => i % A.columns >= 2 && (A.data[i] = 0));
    const y = difference(apply(A, [...z, ...range(parameters).map(() => 0)]), random.normals(3));
    return { H: transposedMultiply(A, A), b: transposedTimes(A, y), c: innerProduct(y, y) };
  });
}

/** The force that a motion needs: measurements so sure that the smoother must follow them. */
function forcesOf(model: typeof oscillators) {
  const frames = truth.map((z) => ({ H: diagonalMatrix([1, 1]), b: z, c: 0 }));
  const none = times.map(() => diagonalMatrix([0, 0]));
  return flat(smooth(model, frames, none).forces);
}

describe('the smoother', () => {
  it("recovers two oscillators' motion and force", () => {
    const { motion, misfit } = smooth(oscillators, measure(truth, 0.01), precisions);
    expect(relativeError(flat(motion), flat(truth))).toBeLessThan(0.015);
    expect(relativeError(forcesOf(oscillators).slice(0, -2), flat(times.map(forceAt)).slice(0, -2))).toBeLessThan(0.01);
    // Each frame has three residuals of variance 1, and only a pushed one has unknowns of its own.
    expect(misfit / (3 * times.length - 2 * times.filter(isPushed).length)).toBeCloseTo(1, 0.5);
  });

  it('carries a free swing through frames that show nothing', () => {
    const blind = { H: diagonalMatrix([0, 0]), b: new Float64Array(2), c: 0 };
    const frames = measure(truth, 0.01).map((frame, t) => (t >= 50 && t < 75 ? blind : frame));
    const { motion } = smooth(oscillators, frames, precisions);
    expect(relativeError(flat(motion.slice(50, 75)), flat(truth.slice(50, 75)))).toBeLessThan(0.006);
  });

  it('gives inertia and drag as the slopes of the force by the logarithms of modulus and damping', () => {
    const parts = times.map((_, t) => dynamicForces(oscillators, truth, t));
    const slope = (changed) =>
      difference(forcesOf(changed(Math.exp(1e-4))), forcesOf(changed(Math.exp(-1e-4)))).map((change) => change / 2e-4);
    const softer = (factor) => ({
      ...oscillators,
      frequencies: oscillators.frequencies.map((w) => w / Math.sqrt(factor)),
    });
    const moreDamped = (factor) => ({ ...oscillators, damping: factor * oscillators.damping });
    expect(relativeError(flat(parts.map(({ inertia }) => inertia)), slope(softer))).toBeLessThan(1e-7);
    expect(relativeError(flat(parts.map(({ drag }) => drag)), slope(moreDamped))).toBeLessThan(1e-7);
  });

  describe('from a wrong modulus and damping', () => {
    const [stiffening, damping] = [0.04, -0.3];
    const wrong = {
      times,
      frequencies: oscillators.frequencies.map((w) => w * Math.exp(-stiffening / 2)),
      damping: oscillators.damping * Math.exp(-damping),
    };
    const slopes = times.map((_, t) => {
      const { inertia, drag } = dynamicForces(wrong, truth, t);
      return fromRows([inertia.map((force) => -force), drag]);
    });
    const stepWith = (priors) => smooth(wrong, measure(truth, 0.01, 2), precisions, { slopes, priors });
    const vague = { precision: 1e-6, toward: 0 };

    it('steps to the right ones, and says how sure each is', () => {
      const { changes, deviations } = stepWith([vague, vague]);
      // The force is linear in 1 / modulus and in the damping, so one step gives these exactly.
      const wanted = [1 - Math.exp(-stiffening), Math.exp(damping) - 1];
      range(2).forEach((i) => expect(Math.abs(changes[i] - wanted[i]) / deviations[i]).toBeLessThan(1));
      expect(deviations[0]).toBeLessThan(0.0007);
      expect(deviations[1]).toBeLessThan(0.007);
    });

    it('keeps to a firm prior, at a cost', () => {
      const { changes, deviations, cost } = stepWith([{ precision: 1e14, toward: -0.1 }, vague]);
      expect(changes[0]).toBeCloseTo(-0.1, 5);
      expect(deviations[0] / 1e-7).toBeCloseTo(1, 3);
      expect(cost).toBeGreaterThan(2 * stepWith([vague, vague]).cost);
    });
  });
});
