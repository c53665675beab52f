import { zeros, type Matrix } from '../../numerics/matrix.js';
import { innerProduct } from '../../numerics/vector.js';
import type { Encoder } from '../encoder.js';
import { termsOf, type LatentMap, type Term } from '../latent-map.js';
import type { Tape, Value } from './tape.js';

/** f, for codes as rows. */
export function decodeOn(tape: Tape, map: LatentMap, codes: Value): Value {
  const terms = termsOf(map);
  const states = new Map<Term['sign'], Value>();
  for (const sign of new Set(terms.map((term) => term.sign))) {
    const q = sign === 0 ? tape.of(zeros(1, codes.columns)) : sign === 1 ? codes : tape.sum([[sign, codes]]);
    const state = map.hidden.reduce((before, { weights, bias, carry }) => {
      const carried: [Value, Matrix][] = carry ? [[before, carry]] : [];
      return tape.layer([[q, weights], ...carried], bias, 'softplus');
    }, q);
    states.set(sign, state);
  }
  const nonlinear = [...new Set(terms.map(({ weights }) => weights))].map((matrix): [Value, Matrix] => [
    tape.sum(
      terms.filter(({ weights }) => weights === matrix).map(({ factor, sign }) => [factor, states.get(sign) as Value]),
    ),
    matrix,
  ]);
  return tape.layer([[codes, map.linear], ...nonlinear]);
}

/** The encoder, for features that are whitened already, as rows. */
export function encodeOn(tape: Tape, { linear, hidden, output }: Encoder, whitened: Value): Value {
  const [state, atRest] = [whitened, tape.of(zeros(1, whitened.columns))].map((inputs) =>
    tape.layers(inputs, hidden, 'elu'),
  );
  const change = tape.sum([
    [1, state],
    [-1, atRest],
  ]);
  return tape.layer([
    [whitened, linear],
    [change, output],
  ]);
}

/** A loss: the mean over the rows of the squared miss, with each column weighted by its share of the amplitudes. */
export function weightedMiss(tape: Tape, got: Value, { data: wanted }: Matrix, amplitudes: Float64Array): number {
  const total = innerProduct(amplitudes, amplitudes) * got.rows;
  const weights = amplitudes.map((amplitude) => amplitude ** 2 / total);
  const [{ data, columns }, gradient] = [tape.read(got), tape.gradientOf(got)];
  let loss = 0;
  for (let row = 0; row < data.length; row += columns) {
    for (let j = 0; j < columns; j++) {
      const miss = data[row + j] - wanted[row + j];
      loss += weights[j] * miss * miss;
      gradient[row + j] += 2 * weights[j] * miss;
    }
  }
  return loss;
}
