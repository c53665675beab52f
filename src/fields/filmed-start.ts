import { InputError } from '../errors.js';
import type { Loads } from '../fem/loads.js';
import type { ReducedBody } from '../fem/reduced/body.js';
import type { ReducedState } from '../fem/reduced/space.js';
import { ReducedSystem } from '../fem/reduced/system.js';
import { solveSymmetric } from '../numerics/decompositions.js';
import { matrixOf, rowOf, transpose, transposedMultiply } from '../numerics/matrix.js';
import { addScaled, difference } from '../numerics/vector.js';
import type { ModelFrame } from './model.js';

/** A velocity is the slope of a polynomial of this degree, fitted to so many frames. */
const FIT = { degree: 3, frames: 5 };
/** Of the time between frames. An implicit step of h takes a share (w h)^2 / (1 + (w h)^2) off a mode of frequency w. */
const EASING = 1 / 64;

/**
 * The frames around the one of this number, the nearest in time first, and so that one itself.
 * @throws InputError if it was not filmed
 */
export function framesAround(filmed: ModelFrame[], number: number): ModelFrame[] {
  const found = filmed.find(({ frame }) => frame === number);
  if (!found) {
    const [nearest] = filmed.map(({ frame }) => frame).sort((a, b) => Math.abs(a - number) - Math.abs(b - number));
    throw new InputError(
      `The scene's "start" is frame ${number}, which the model lacks. ` +
        (filmed.length > 0
          ? `It has ${filmed.length} frames from ${filmed[0].frame} to ${filmed[filmed.length - 1].frame}, and the nearest is ${nearest}.`
          : 'It has no filmed frames, so leave "start" out.'),
    );
  }
  const gap = (other: ModelFrame): number => (other === found ? -1 : Math.abs(other.time - found.time));
  return [...filmed].sort((a, b) => gap(a) - gap(b)).slice(0, FIT.frames);
}

/** The derivative, at the first of the times, of the least-squares polynomial through the values. */
export function ratesAtFirst(times: number[], values: Float64Array[]): Float64Array {
  const rates = new Float64Array(values[0].length);
  const degree = Math.min(FIT.degree, new Set(times).size - 1);
  if (degree === 0) return rates;
  // In units of the span, the normal equations are well conditioned at any frame rate.
  const span = Math.max(...times) - Math.min(...times);
  const powers = matrixOf(times.length, degree + 1, (i, power) => ((times[i] - times[0]) / span) ** power);
  const slope = rowOf(solveSymmetric(transposedMultiply(powers, powers), transpose(powers)), 1);
  values.forEach((value, i) => addScaled(rates, slope[i] / span, difference(value, values[0])));
  return rates;
}

/**
 * A filmed state without its strain in modes far too quick for frames `interval` apart to show. That is the fit's error,
 * and it would buckle a slender body.
 */
export function eased(body: ReducedBody, { held }: Loads, start: ReducedState, interval: number): ReducedState {
  if (interval === 0) return start;
  const system = new ReducedSystem(
    body,
    { held, gravity: [0, 0, 0], damping: { mass: 0, stiffness: 0 }, forces: [], handles: [], obstacles: [] },
    { start },
  );
  const base = system.coordinates.slice();
  system.solve({ time: 0, since: 0, share: 1, inertia: { h: EASING * interval, base, predicted: base } });
  return system.state;
}
