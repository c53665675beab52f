import { solveSymmetricVector } from '../../numerics/decompositions.js';
import {
  fromRows,
  multiply,
  transpose,
  transposedMultiply,
  transposedTimes,
  type Matrix,
} from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { mean, range, sum } from '../../numerics/statistics.js';
import { pixelDistance } from '../image.js';
import type { Move } from '../tracking/warp.js';
import { applyHomography, composeHomographies, invertHomography, type Homography } from './homography.js';

export interface Vote extends Move {
  /** What the move counts for when motions compete. */
  weight: number;
}

export interface Consensus {
  H: Homography;
  /** The votes that H explains. */
  agreeing: Vote[];
}

/** A move agrees with a motion if it ends within this many pixels of where the motion puts it. */
const TOLERANCE = 1;
/** Enough pairs to draw a good one 99 times in 100 when a third of the votes agree. */
const TRIALS = 40;
/** Each refit takes in the votes that the last, simpler or more local, just missed. */
const REFITS = 3;
/** Keeps the fit near the identity in whatever the points leave open. */
const RIDGE = 1e-9;

const unit = (entry: number): number[] => range(8).map((i) => Number(i === entry));
/** Each model's unknowns, as changes to the first eight entries of the identity. More unknowns need more points. */
const MODELS: { fewest: number; basis: number[][] }[] = [
  { fewest: 20, basis: range(8).map(unit) }, // projective
  { fewest: 10, basis: range(6).map(unit) }, // affine
  { fewest: 0, basis: [unit(2), unit(5), [1, 0, 0, 0, 1, 0, 0, 0], [0, -1, 0, 1, 0, 0, 0, 0]] }, // similarity
];

/** The motion that most of the votes agree on, by RANSAC over similarities that correct the guess. */
export function findConsensus(votes: Vote[], guess: Homography): Consensus {
  const judge = (H: Homography): Consensus => ({
    H,
    agreeing: votes.filter(({ from, to }) => pixelDistance(applyHomography(H, from), to) <= TOLERANCE),
  });
  let best = judge(guess);
  if (votes.length < 2) return best;
  const random = new Random(1);
  for (let trial = 0; trial < TRIALS && best.agreeing.length < votes.length; trial++) {
    const pair = range(2).map(() => votes[random.index(votes.length)]);
    const correction = fitHomography(pair.map(({ from, to }) => ({ from: applyHomography(guess, from), to })));
    const candidate = judge(composeHomographies(correction, guess));
    if (weightOf(candidate.agreeing) > weightOf(best.agreeing)) best = candidate;
  }
  for (let refit = 0; refit < REFITS && best.agreeing.length > 0; refit++) best = judge(fitHomography(best.agreeing));
  return best;
}

export function weightOf(votes: { weight: number }[]): number {
  return sum(votes.map(({ weight }) => weight));
}

/** Least squares on (u, v) w = (h0 x + h1 y + h2, h3 x + h4 y + h5), where w = h6 x + h7 y + 1. */
function fitHomography(moves: Move[]): Homography {
  // Centring and scaling the pixels keeps the normal equations well conditioned (Hartley 1997).
  const center = { x: mean(moves.map(({ from }) => from.x)), y: mean(moves.map(({ from }) => from.y)) };
  const radius = Math.max(1, mean(moves.map(({ from }) => pixelDistance(from, center))));
  const toUnit = Float64Array.of(1, 0, -center.x, 0, 1, -center.y, 0, 0, radius);
  const rows: number[][] = [];
  const shifts: number[] = [];
  for (const { from, to } of moves) {
    const { x, y } = applyHomography(toUnit, from);
    const { x: u, y: v } = applyHomography(toUnit, to);
    rows.push([x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]);
    shifts.push(u - x, v - y);
  }
  const basis = basisFor(moves.length);
  const A = multiply(fromRows(rows), transpose(basis));
  const change = transposedTimes(
    basis,
    solveSymmetricVector(transposedMultiply(A, A), transposedTimes(A, shifts), RIDGE),
  );
  const H = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  change.forEach((value, entry) => (H[entry] += value));
  return composeHomographies(invertHomography(toUnit), composeHomographies(H, toUnit));
}

function basisFor(count: number): Matrix {
  return fromRows(MODELS.filter(({ fewest }) => count >= fewest)[0].basis);
}
