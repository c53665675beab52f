import { invertSymmetric } from '../../numerics/decompositions.js';
import {
  multiply,
  scaleColumns,
  stackRows,
  times,
  transpose,
  transposedTimes,
  type Matrix,
} from '../../numerics/matrix.js';
import { leastBy, mean, range } from '../../numerics/statistics.js';
import { difference, innerProduct } from '../../numerics/vector.js';

/*
 * A quick stand-in for simulating a free body that is dragged by handles. Let e be the simulation less the replay, in
 * rigid and elastic modes of unit mass. With drag d, and the force f that the replay needs, each step solves
 *
 *   (K + d / h) e = d / h e_before - f + B^T lambda,   B e = 0,
 *
 * since the handles B follow the replay exactly.
 */

/** One step of the replay. */
export interface Move {
  seconds: number;
  /** In modal coordinates: its elastic state at the end, and how far it has gone. */
  state: Float64Array;
  change: Float64Array;
  /** e^T visibility e is the mean squared pixel error of the tracks. */
  visibility: Matrix;
}

export interface GripProblem {
  /** The modes' squared frequencies. */
  stiffnesses: number[];
  /** For each site, the mean displacement of its patch in each mode: three rows. */
  sites: Matrix[];
  moves: Move[];
  areApart(a: number, b: number): boolean;
}

export interface GripChoice {
  sites: number[];
  /** In 1/s. */
  drag: number;
  error: number;
}

const MOST_HANDS = 3;
const RIDGE = 1e-9;

/**
 * For each number of hands, the places and the drag that reproduce the picture best.
 * @param seen sites that every choice includes, as far as there are hands for them
 */
export function chooseGrips(problem: GripProblem, drags: number[], seen: number[]): GripChoice[] {
  const byDrag = drags.map((drag) => {
    const extended = (others: number[]): number[] => {
      const apart = (site: number): boolean => others.every((other) => problem.areApart(site, other));
      const free = seen.some(apart) ? seen.filter(apart) : range(problem.sites.length).filter(apart);
      return free.length > 0
        ? [...others, leastBy(free, (site) => errorWith(problem, [...others, site], drag))]
        : others;
    };
    let sites: number[] = [];
    return range(MOST_HANDS).map((earlier) => {
      sites = extended(sites);
      // A squeeze needs two places at once, so each earlier one is chosen again.
      for (let again = 0; again < earlier; again++) sites = extended(sites.slice(1));
      return { sites, drag, error: errorWith(problem, sites, drag) };
    });
  });
  return range(MOST_HANDS).map((i) =>
    leastBy(
      byDrag.map((choices) => choices[i]),
      ({ error }) => error,
    ),
  );
}

function errorWith({ stiffnesses, sites, moves }: GripProblem, chosen: number[], drag: number): number {
  const B = stackRows(chosen.map((site) => sites[site]));
  const rate = drag / mean(moves.map(({ seconds }) => seconds));
  const compliances = stiffnesses.map((stiffness) => 1 / (stiffness + rate));
  const responses = scaleColumns(B, compliances);
  const reaction = multiply(invertSymmetric(multiply(responses, transpose(B)), RIDGE), responses);
  let e: Float64Array = new Float64Array(stiffnesses.length);
  return mean(
    moves.map(({ state, change, visibility }) => {
      const unheld = e.map((before, i) => compliances[i] * (rate * (before - change[i]) - stiffnesses[i] * state[i]));
      e = difference(unheld, transposedTimes(reaction, times(B, unheld)));
      return Math.sqrt(Math.max(0, innerProduct(e, times(visibility, e))));
    }),
  );
}
