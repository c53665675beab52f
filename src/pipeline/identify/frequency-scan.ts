import type { NormalEquations } from '../../fields/measurements.js';
import { diagonalMatrix, type Matrix } from '../../numerics/matrix.js';
import type { DampedSine } from '../../numerics/oscillation.js';
import { geometricSteps, leastBy, mean, median, quantile, sum } from '../../numerics/statistics.js';
import { innerProduct, norm } from '../../numerics/vector.js';
import { smooth, type Oscillators, type Smoothed } from './smoother.js';

/** The stiffness under which a clip needs a force in the fewest frames. */
export interface Scan extends Pick<Smoothed, 'motion' | 'forces'> {
  /** Of the lowest mode, in radians a second. */
  frequency: number;
  /** Rayleigh's beta. */
  damping: number;
  /** Whether any free motion shows it. If none does, the frequency is far above the clip's pace. */
  settled: boolean;
}

interface Trial extends Scan {
  cost: number;
  /** Of the lowest mode's damping to its critical damping. */
  ratio: number;
}

/** A hand pushes at about this pace, and a slower swing could not be told from that. */
const LOWEST_HERTZ = 1;
const LIKELY_MODES = 4;
/** A cycle needs this many frames to be seen. */
const FRAMES_PER_CYCLE = 3.5;
const COARSE_RATIO = 1.12;
const USUAL_RATIO = 0.08;
const DAMPING_STEP = 3;
const DAMPING_RATIOS = [USUAL_RATIO / DAMPING_STEP, USUAL_RATIO, USUAL_RATIO * DAMPING_STEP];
/** As shares of the grid's steps in frequency and in damping. */
const FINER_STEPS = [1 / 2, 1 / 4];
const NEIGHBOURS = [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => [i, j])).filter(([i, j]) => i !== 0 || j !== 0);
const REWEIGHTINGS = 4;
/** A force below this share of the largest motion's is as good as none. */
const NO_FORCE = 0.005;
/** The weight of the logarithm of a frame's squared force, beside the pictures' squared residuals. */
const SPARSITY = 20;
/** Free motion must save as much as freeing so many frames of a force that is e times `NO_FORCE`. */
const LEAST_SAVING = 8;
/** A swing starts from this share of the largest motion; and has at most this force, and at least this overshoot, in shares of that. */
const SWING = { start: 0.2, force: 0.5, overshoot: 0.1 };
/** Stiff enough for inertia not to matter, as a multiple of the highest frequency that could be seen. */
const QUASI_STATIC = 10;

/**
 * @param frequencies the modes' own, under any modulus
 * @param seen a vibration that the tracks show plainly, if any: only which mode it belongs to is then in doubt
 */
export function scanFrequency(
  times: number[],
  frequencies: number[],
  frames: NormalEquations[],
  seen?: DampedSine,
): Scan {
  const highest = (2 * Math.PI) / (FRAMES_PER_CYCLE * median(times.slice(1).map((time, t) => time - times[t])));
  const oscillators = (frequency: number, ratio: number): Oscillators => ({
    times,
    frequencies: frequencies.map((own) => (own * frequency) / frequencies[0]),
    damping: (2 * ratio) / frequency,
  });
  const evenly = (precision: number): Matrix => diagonalMatrix(frequencies.map(() => precision));
  const stiff = oscillators(QUASI_STATIC * highest, 0);
  // The lowest mode's own size sets the scale: no force is much larger than what would hold the largest motion.
  const reach = Math.sqrt(
    quantile(
      frames.map(({ c }) => c),
      0.95,
    ) / Math.max(...frequencies.map((_, i) => mean(frames.map(({ H }) => H.data[i * (H.columns + 1)])))),
  );
  const loose = smooth(
    stiff,
    frames,
    frames.map(() => evenly(reach ** -2)),
  );
  const largest = quantile(loose.motion.map(norm), 0.95);

  const fit = (frequency: number, ratio: number): Trial => {
    const model = oscillators(frequency, ratio);
    let squares = loose.motion.map(() => largest ** 2);
    let found = loose;
    for (let round = 0; round < REWEIGHTINGS; round++) {
      found = smooth(
        model,
        frames,
        squares.map((square) => evenly(SPARSITY / square)),
      );
      // The ends have no equation of motion, so any force will do there.
      squares = found.forces.map((r, t) =>
        t === 0 || t === times.length - 1 ? SPARSITY * largest ** 2 : (NO_FORCE * largest) ** 2 + innerProduct(r, r),
      );
    }
    return {
      ...found,
      frequency,
      ratio,
      damping: model.damping,
      settled: true,
      cost: found.misfit + SPARSITY * sum(squares.map(Math.log)),
    };
  };

  if (seen) {
    const natural = Math.hypot(seen.frequency, seen.decay);
    const shares = frequencies.slice(0, LIKELY_MODES).map((own) => frequencies[0] / own);
    return leastBy(
      shares.map((share) => fit(share * natural, (share * seen.decay) / natural)),
      ({ cost }) => cost,
    );
  }
  const quasiStatic = { ...fit(QUASI_STATIC * highest, USUAL_RATIO), settled: false };
  const lowest = 2 * Math.PI * LOWEST_HERTZ;
  if (highest < COARSE_RATIO * lowest) return quasiStatic;
  const tried = geometricSteps(lowest, highest, Math.ceil(Math.log(highest / lowest) / Math.log(COARSE_RATIO)) + 1);
  // Too little damping favours too low a frequency, so the two are searched together.
  const cheapest = (fits: Trial[]): Trial => leastBy(fits, ({ cost }) => cost);
  let best = cheapest(tried.flatMap((frequency) => DAMPING_RATIOS.map((ratio) => fit(frequency, ratio))));
  for (const step of FINER_STEPS) {
    const { frequency, ratio } = best;
    const near = NEIGHBOURS.map(([i, j]) =>
      fit(frequency * COARSE_RATIO ** (i * step), ratio * DAMPING_STEP ** (j * step)),
    );
    best = cheapest([best, ...near]);
  }
  return best.cost < quasiStatic.cost - 2 * SPARSITY * LEAST_SAVING && swingsBack(best) ? best : quasiStatic;
}

/** Whether the body ever passes through rest by itself. One that only creeps back could as well be led by a hand. */
function swingsBack({ motion, forces }: Scan): boolean {
  const least = SWING.start * Math.max(...motion.map(norm));
  return motion.some((start, first) => {
    const size = norm(start);
    if (size < least) return false;
    for (let t = first + 1; t < motion.length - 1 && norm(forces[t]) < SWING.force * size; t++)
      if (innerProduct(motion[t], start) < -SWING.overshoot * size ** 2) return true;
    return false;
  });
}
