import { solveSymmetricVector } from './decompositions.js';
import { matrixOf, times, transposedMultiply, transposedTimes, type Matrix } from './matrix.js';
import { mean } from './statistics.js';
import { difference, norm } from './vector.js';

/** offset + amplitude e^(-decay t) cos(frequency t + phase), over the samples from `start` up to `end`. */
export interface DampedSine {
  start: number;
  end: number;
  /** In radians a second, and in 1/s. */
  frequency: number;
  decay: number;
  amplitude: number;
  /** The signal's sum of squares about its mean, and the share of it that the fit misses. */
  energy: number;
  miss: number;
}

const SHORTEST_WINDOW = 12;
const LONGEST_WINDOW = 300;
const WINDOW_GROWTH = 1.4;
/** What tells ringing from a push or a shake: several cycles that follow the curve closely, and die down slowly. */
const FEWEST_CYCLES = 2.5;
const MOST_MISS = 0.08;
const MOST_DAMPING_RATIO = 0.2;
const LEAST_FADING = 0.2;
const FEWEST_SAMPLES_A_CYCLE = 3;
/** Intervals that differ by less than this share are equal, but for rounding. */
const SAME_INTERVAL = 1e-11;
const COMPASS = [
  { frequency: 1, decay: 0 },
  { frequency: -1, decay: 0 },
  { frequency: 0, decay: 1 },
  { frequency: 0, decay: -1 },
];

/** The clearest stretch of free vibration in an evenly sampled signal, if there is one. */
export function findDampedSine(
  clock: Float64Array,
  signal: Float64Array,
  leastAmplitude: number,
): DampedSine | undefined {
  let best: DampedSine | undefined;
  for (
    let length = SHORTEST_WINDOW;
    length <= Math.min(LONGEST_WINDOW, signal.length);
    length = Math.ceil(length * WINDOW_GROWTH)
  ) {
    for (let start = 0; start + length <= signal.length; start += Math.ceil(length / 24)) {
      const fit = fitWindow(clock, signal, start, start + length);
      if (!fit || fit.amplitude < leastAmplitude || fit.miss > MOST_MISS) continue;
      if (!best || worth(fit) > worth(best)) best = fit;
    }
  }
  return best;
}

/** Many cycles give the frequency best. The miss counts too, so that a window does not take in the end of the push. */
function worth({ start, end, frequency, energy, miss }: DampedSine): number {
  return (end - start) * frequency * energy ** 0.25 * (1 - miss / (2 * MOST_MISS));
}

/** The columns 1, e^(-decay t) cos(frequency t) and e^(-decay t) sin(frequency t), with t from the first time. */
export function dampedSineBasis(clock: ArrayLike<number>, frequency: number, decay: number): Matrix {
  return matrixOf(clock.length, 3, (i, j) => {
    const t = clock[i] - clock[0];
    return j === 0 ? 1 : Math.exp(-decay * t) * (j === 1 ? Math.cos(frequency * t) : Math.sin(frequency * t));
  });
}

function leastSquares(A: Matrix, b: Float64Array): Float64Array {
  return solveSymmetricVector(transposedMultiply(A, A), transposedTimes(A, b), 1e-12);
}

/** Undefined unless the curve that fits best rings and fades. */
function fitWindow(allTimes: Float64Array, signal: Float64Array, start: number, end: number): DampedSine | undefined {
  const clock = allTimes.subarray(start, end);
  const average = mean(signal.subarray(start, end));
  const values = signal.slice(start, end);
  for (let i = 0; i < values.length; i++) values[i] -= average;
  const energy = norm(values) ** 2;
  const seconds = clock[clock.length - 1] - clock[0];
  const interval = seconds / (clock.length - 1);

  // Prony's method: a damped sine obeys y[n] = a y[n-1] + b y[n-2] + c, with a = 2 r cos(angle) and b = -r^2.
  const [a, b] = leastSquares(
    matrixOf(values.length - 2, 3, (n, j) => (j === 2 ? 1 : values[n + 1 - j])),
    values.subarray(2),
  );
  let frequency = Math.acos(a / (2 * Math.sqrt(-b))) / interval;
  if (!(frequency * seconds > Math.PI * FEWEST_CYCLES)) return undefined;
  let decay = -Math.log(-b) / (2 * interval);

  // Noise biases that estimate, so a pattern search finishes the job.
  const leastDecay = -1 / seconds;
  let explained = explainedEnergy(clock, values, frequency, Math.max(decay, leastDecay));
  for (let step = 1 / seconds, rounds = 0; step > 0.02 / seconds && rounds < 40; rounds++) {
    const before = explained;
    for (const direction of COMPASS) {
      const f = frequency + direction.frequency * step;
      const d = decay + direction.decay * step;
      const trial = explainedEnergy(clock, values, f, Math.max(d, leastDecay));
      if (trial > explained) [explained, frequency, decay] = [trial, f, d];
    }
    if (explained === before) step /= 2;
  }

  const cycles = (frequency * seconds) / (2 * Math.PI);
  const rings = cycles >= FEWEST_CYCLES && values.length >= FEWEST_SAMPLES_A_CYCLE * cycles;
  const fades = decay * seconds >= LEAST_FADING && decay <= MOST_DAMPING_RATIO * frequency;
  if (!rings || !fades) return undefined;
  const basis = dampedSineBasis(clock, frequency, decay);
  const coefficients = leastSquares(basis, values);
  const miss = norm(difference(values, times(basis, coefficients))) ** 2 / energy;
  return { start, end, frequency, decay, energy, miss, amplitude: Math.hypot(coefficients[1], coefficients[2]) };
}

/**
 * The sum of squares of the projection of `values`, whose mean is zero, on `dampedSineBasis`. With c and s its two waves
 * less their means, that is r^T G^-1 r, for their Gram matrix G and r = (c . values, s . values).
 */
function explainedEnergy(clock: Float64Array, values: Float64Array, frequency: number, decay: number): number {
  // c + i s is multiplied by e^((i frequency - decay) interval) at each sample, and that changes only with the interval.
  let c = 1,
    s = 0,
    interval = NaN,
    real = 0,
    imaginary = 0;
  let sumC = 1,
    sumS = 0,
    cc = 1,
    cs = 0,
    ss = 0,
    cv = values[0],
    sv = 0;
  for (let i = 1; i < values.length; i++) {
    const gap = clock[i] - clock[i - 1];
    if (!(Math.abs(gap - interval) <= SAME_INTERVAL * gap)) {
      interval = gap;
      const fading = Math.exp(-decay * interval);
      real = fading * Math.cos(frequency * interval);
      imaginary = fading * Math.sin(frequency * interval);
    }
    const previous = c;
    c = previous * real - s * imaginary;
    s = previous * imaginary + s * real;
    sumC += c;
    sumS += s;
    cc += c * c;
    cs += c * s;
    ss += s * s;
    cv += c * values[i];
    sv += s * values[i];
  }
  cc -= (sumC * sumC) / values.length;
  cs -= (sumC * sumS) / values.length;
  ss -= (sumS * sumS) / values.length;
  return (ss * cv * cv - 2 * cs * cv * sv + cc * sv * sv) / (cc * ss - cs * cs) || 0;
}
