import type { NormalEquations } from '../../fields/measurements.js';
import { BandedMatrix } from '../../numerics/banded.js';
import { invertSymmetric } from '../../numerics/decompositions.js';
import {
  multiply,
  quadraticForm,
  rowOf,
  times,
  transpose,
  transposedTimes,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/statistics.js';
import { addScaled, innerProduct } from '../../numerics/vector.js';

/*
 * In modes that are orthonormal in K, a motion z(t) needs the force
 *
 *   r = z'' / w^2 + beta z' + z,
 *
 * written as the displacement that it would hold. The smoother finds the motion that best fits both the pictures and a
 * Gaussian prior on r in each frame. Each r couples three frames, so its system is banded.
 */

export interface Oscillators {
  times: number[];
  /** In radians a second. */
  frequencies: number[];
  /** Rayleigh's beta, in seconds. */
  damping: number;
}

/** Unknowns that are the same in every frame, as small changes. They follow z in each frame's normal equations. */
export interface Parameters {
  /** For each frame, dr / d parameter: one row for each. */
  slopes: Matrix[];
  /** Each costs precision (change - toward)^2. */
  priors: { precision: number; toward: number }[];
}

export interface Smoothed {
  /** z and r in each frame. */
  motion: Float64Array[];
  forces: Float64Array[];
  changes: Float64Array;
  /** The standard deviation of each parameter. */
  deviations: number[];
  /** The pictures' squared residuals; and those with the prior's. */
  misfit: number;
  cost: number;
}

/** The factors on the frame before, the frame itself and the one after, that give z'' and z'. The ends have none. */
function differences(times: number[], t: number): { second: number[]; first: number[]; spacing: number } {
  if (t === 0 || t === times.length - 1) return { second: [0, 0, 0], first: [0, 0, 0], spacing: 0 };
  const [before, after] = [times[t] - times[t - 1], times[t + 1] - times[t]];
  const span = before + after;
  return {
    second: [2 / (before * span), -2 / (before * after), 2 / (after * span)],
    first: [-1 / span, 0, 1 / span],
    spacing: before * after,
  };
}

/** r = sum_k stencil_k z_(t - 1 + k), mode by mode. Numerov's h^2 / 12 keeps a frequency right at a few frames a cycle. */
function stencilAt({ times, frequencies, damping }: Oscillators, t: number): Float64Array[] {
  const { second, first, spacing } = differences(times, t);
  return range(3).map((k) => {
    const stencil = new Float64Array(frequencies.length);
    frequencies.forEach(
      (w, i) => (stencil[i] = second[k] * (1 / (w * w) + spacing / 12) + first[k] * damping + Number(k === 1)),
    );
    return stencil;
  });
}

/** The parts of r that come from inertia and from damping. */
export function dynamicForces(
  { times, frequencies, damping }: Oscillators,
  motion: Float64Array[],
  t: number,
): { inertia: Float64Array; drag: Float64Array } {
  const { second, first } = differences(times, t);
  const rate = (factors: number[], i: number): number =>
    sum(factors.map((factor, k) => factor && factor * motion[t - 1 + k][i]));
  return {
    inertia: motion[t].map((_, i) => rate(second, i) / frequencies[i] ** 2),
    drag: motion[t].map((_, i) => damping * rate(first, i)),
  };
}

/** @param precisions of r, in each frame */
export function smooth(
  oscillators: Oscillators,
  frames: NormalEquations[],
  precisions: Matrix[],
  parameters?: Parameters,
): Smoothed {
  const n = oscillators.frequencies.length;
  const count = parameters?.priors.length ?? 0;
  const size = n * frames.length;
  const band = new BandedMatrix(frames.length, n);
  // The system is [band, border^T; border, corner]. The band's right-hand side is the row after the border's.
  const [border, corner, cornerRight] = [zeros(count + 1, size), zeros(count, count), new Float64Array(count)];
  const stencils = frames.map((_, t) => stencilAt(oscillators, t));
  const neighbours = (t: number): number[] => (t === 0 || t === frames.length - 1 ? [1] : [0, 1, 2]);

  frames.forEach(({ H, b }, t) => {
    for (let i = 0; i < n; i++) border.data[count * size + n * t + i] = b[i];
    band.add(t, t, H);
    const near = neighbours(t);
    for (const k of near)
      for (const l of near) if (k <= l) band.add(t - 1 + k, t - 1 + l, precisions[t], stencils[t][k], stencils[t][l]);
    if (!parameters) return;
    const weighted = multiply(parameters.slopes[t], precisions[t]);
    addScaled(corner.data, 1, multiply(weighted, transpose(parameters.slopes[t])).data);
    for (let p = 0; p < count; p++) {
      const row = (n + p) * H.columns;
      for (let j = 0; j < count; j++) corner.data[p * count + j] += H.data[row + n + j];
      for (let i = 0; i < n; i++) border.data[p * size + n * t + i] += H.data[row + i];
      cornerRight[p] += b[n + p];
      for (const k of near)
        for (let i = 0; i < n; i++)
          border.data[p * size + n * (t - 1 + k) + i] += stencils[t][k][i] * weighted.data[p * n + i];
    }
  });

  const solved = band.solve(transpose(border));
  let [changes, deviations]: [Float64Array, number[]] = [new Float64Array(0), []];
  if (parameters) {
    const schur = multiply(border, solved);
    parameters.priors.forEach(({ precision, toward }, p) => {
      corner.data[p * (count + 1)] += precision;
      addScaled(rowOf(corner, p), -1, rowOf(schur, p));
      cornerRight[p] += precision * toward - rowOf(schur, p)[count];
    });
    const covariance = invertSymmetric(corner);
    changes = times(covariance, cornerRight);
    deviations = range(count).map((p) => Math.sqrt(covariance.data[p * (count + 1)]));
  }
  const right = times(solved, Float64Array.of(...changes.map((change) => -change), 1));

  const motion = frames.map((_, t) => right.subarray(n * t, n * (t + 1)));
  const forces = motion.map((_, t) => {
    const r = parameters ? transposedTimes(parameters.slopes[t], changes) : new Float64Array(n);
    for (const k of neighbours(t)) for (let i = 0; i < n; i++) r[i] += stencils[t][k][i] * motion[t - 1 + k][i];
    return r;
  });
  const x = new Float64Array(n + count);
  x.set(changes, n);
  const misfit = sum(
    frames.map(({ H, b, c }, t) => {
      x.set(motion[t]);
      return quadraticForm(H, x) - 2 * innerProduct(b, x) + c;
    }),
  );
  const cost =
    misfit +
    sum(forces.map((r, t) => quadraticForm(precisions[t], r))) +
    sum(parameters?.priors.map(({ precision, toward }, p) => precision * (changes[p] - toward) ** 2) ?? []);
  return { motion, forces, changes, deviations, misfit, cost };
}
