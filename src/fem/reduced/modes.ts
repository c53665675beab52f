import { isFree } from '../../geometry/support.js';
import { symmetricEigen, whitening } from '../../numerics/decompositions.js';
import {
  multiply,
  selectRows,
  transpose,
  transposedMultiply,
  transposedTimes,
  type Matrix,
} from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/statistics.js';
import type { Material } from '../neo-hookean.js';
import type { ReducedBody } from './body.js';
import { ReducedElasticity } from './elasticity.js';

/** A free body's squared frequencies below this share of the highest are rigid motions. A held stem's sway is as low. */
const RIGID_SHARE = 1e-9;

/** A reduced body's small vibrations about rest, the slowest first. */
export interface ReducedModes {
  /** In radians a second. */
  frequencies: number[];
  /** z of each, as columns, with a modal mass of 1 kg. */
  shapes: Matrix;
}

export function reducedModesOf({ space, metric, masses, cubature }: ReducedBody, material: Material): ReducedModes {
  const J = space.jacobian(new Float64Array(space.latentSize));
  const mass = sum(masses);
  const inLatent = (A: Matrix): Matrix => multiply(multiply(J, A), transpose(J));
  const massNormal = whitening(inLatent({ ...metric, data: metric.data.map((entry) => entry * mass) }), 1e-12);
  const stiffness = inLatent(new ReducedElasticity(cubature, material).stiffnessAt(new Float64Array(space.basisSize)));
  const { values, vectors } = symmetricEigen(transposedMultiply(massNormal, multiply(stiffness, massNormal)));
  const least = isFree(space.support) ? RIGID_SHARE * values[0] : 0;
  const kept = range(values.length)
    .filter((mode) => values[mode] > least)
    .reverse();
  const shapes = transposedMultiply(J, multiply(massNormal, vectors));
  return {
    frequencies: kept.map((mode) => Math.sqrt(values[mode])),
    shapes: transpose(selectRows(transpose(shapes), kept)),
  };
}

/** Rayleigh's quotient of the static response to a load on z: the frequency of a swing in about that shape. */
export function frequencyUnder({ frequencies, shapes }: ReducedModes, load: Float64Array): number {
  const drives = transposedTimes(shapes, load);
  const moment = (power: number): number => sum(frequencies.map((frequency, i) => drives[i] ** 2 / frequency ** power));
  return Math.sqrt(moment(2) / moment(4));
}
