import { expect, it } from 'vitest';
import { encode } from '../../../src/fields/encoder.js';
import { decode, LATENT_KINDS } from '../../../src/fields/latent-map.js';
import { applyLayer } from '../../../src/fields/layers.js';
import { encoderParameters, latentMapParameters } from '../../../src/fields/training/adam.js';
import { Tape } from '../../../src/fields/training/tape.js';
import { decodeOn, encodeOn, weightedMiss } from '../../../src/fields/training/taped-networks.js';
import { identity, rowOf } from '../../../src/numerics/matrix.js';
import { Random } from '../../../src/numerics/random.js';
import { mean, range, sum } from '../../../src/numerics/statistics.js';
import { innerProduct } from '../../../src/numerics/vector.js';
import { expectGradient, randomMatrix, relativeError } from '../../checks.js';
import { BASIS_SIZE, randomModel } from '../networks.js';

it.each(LATENT_KINDS)("an autoencoder with %s has the plain code's loss, and its finite differences", (kind) => {
  const random = new Random(2);
  const { latentMap, ...model } = randomModel(random, kind);
  const encoder = { ...model.encoder, whitening: identity(BASIS_SIZE) };
  const [features, wanted] = [randomMatrix(random, 37, BASIS_SIZE), randomMatrix(random, 37, BASIS_SIZE)];
  const amplitudes = random.normals(BASIS_SIZE);
  const plain = () =>
    mean(
      range(features.rows).map((i) => {
        const z = decode(latentMap, encode(encoder, rowOf(features, i)));
        return sum(z.map((value, j) => (amplitudes[j] * (value - rowOf(wanted, i)[j])) ** 2));
      }),
    ) / sum(amplitudes.map((amplitude) => amplitude ** 2));

  const parameters = [{ matrix: features }, ...latentMapParameters(latentMap, 1), ...encoderParameters(encoder, 1)];
  const tape = new Tape(parameters);
  const evaluate = () =>
    tape.differentiate(() =>
      weightedMiss(tape, decodeOn(tape, latentMap, encodeOn(tape, encoder, tape.of(features))), wanted, amplitudes),
    );
  // The second evaluation works in the memory of the first.
  evaluate();
  const { loss, gradientOf } = evaluate();
  expect(loss / plain()).toBeCloseTo(1, 5);
  for (const { matrix } of parameters) {
    const start = matrix.data.slice();
    expectGradient((values) => (matrix.data.set(values), plain()), start, gradientOf(matrix), random);
    matrix.data.set(start);
  }
});

it.each([undefined, 'elu', 'softplus', 'sine'] as const)(
  "a layer with %s has the plain code's values, and its finite differences, at sizes that do not fill the kernels' tiles",
  (activation) => {
    const random = new Random(1);
    for (const [rows, depth, columns] of [
      [1, 1, 1],
      [3, 5, 2],
      [37, 70, 19],
      [64, 8, 32],
    ]) {
      const [inputs, outer] = [randomMatrix(random, rows, depth), randomMatrix(random, rows, columns)];
      const layer = { weights: randomMatrix(random, depth, columns), bias: randomMatrix(random, 1, columns) };
      const plain = () => applyLayer(layer, inputs, activation).data;
      const matrices = [inputs, layer.weights, layer.bias];
      const { gradientOf } = new Tape(matrices.map((matrix) => ({ matrix }))).differentiate((tape) => {
        const result = tape.layers(tape.of(inputs), [layer], activation);
        expect(relativeError(tape.read(result).data, plain())).toBeLessThan(2e-5);
        tape.pull(result, outer);
        return 0;
      });
      for (const matrix of matrices) {
        const start = matrix.data.slice();
        expectGradient(
          (values) => (matrix.data.set(values), innerProduct(plain(), outer.data)),
          start,
          gradientOf(matrix),
          random,
        );
        matrix.data.set(start);
      }
    }
  },
);

it('refuses shapes that do not fit, which its kernels would not notice', () => {
  const tape = new Tape([]);
  expect(() => tape.layer([[tape.of(identity(3)), identity(4)]])).toThrow(RangeError);
});
