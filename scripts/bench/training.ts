import { createEncoder } from '../../dist/fields/encoder.js';
import { createLatentMap } from '../../dist/fields/latent-map.js';
import { randomLayer } from '../../dist/fields/layers.js';
import {
  encoderParameters,
  latentMapParameters,
  layerParameters,
  minimizeLoss,
  type Gradients,
} from '../../dist/fields/training/adam.js';
import { Tape } from '../../dist/fields/training/tape.js';
import { decodeOn, encodeOn } from '../../dist/fields/training/taped-networks.js';
import {
  matrixOf,
  multiply,
  reshape,
  transpose,
  transposedMultiply,
  zeros,
  type Matrix,
} from '../../dist/numerics/matrix.js';
import { Random } from '../../dist/numerics/random.js';
import { addScaled, innerProduct } from '../../dist/numerics/vector.js';
import { compareWithPeer, milliseconds, processorSeconds } from './timing.js';

const SIZES = { points: 2048, snapshots: 16, width: 64, basis: 16, latent: 8, latentWidth: 32, steps: 100 };
const RATE = 1e-3;

/** One Adam step of the field, the encoder and the odd-DC map together, on a batch of snapshots. */
export function benchTraining(): void {
  const { points, snapshots, width, basis, latent, latentWidth, steps } = SIZES;
  const random = new Random(1);
  const noise = (rows: number, columns: number): Matrix =>
    matrixOf(rows, columns, () => random.normal() / Math.sqrt(columns));
  const [positions, displacements] = [noise(points, 3), noise(snapshots, 3 * points)];
  const hidden = [3, width, width].map((inputs) => randomLayer(random, inputs, width, 1, 1));
  const output = randomLayer(random, width, 3 * basis, 1, 0);
  const encoder = createEncoder(noise(basis, basis), noise(basis, latent), [width, width], random);
  const map = createLatentMap('odd-dc', latent, basis, [latentWidth, latentWidth], random);
  const ofField = layerParameters([...hidden, output], RATE);
  const ofOthers = [...encoderParameters(encoder, RATE), ...latentMapParameters(map, RATE)];
  const features = zeros(snapshots, basis);
  const [fieldTape, tape] = [new Tape(ofField), new Tape([...ofOthers, { matrix: features }])];
  const byPoint = transpose(displacements);
  // As in a run's training, the networks are in float32, and the loss that joins them is in float64.
  const objective = (): Gradients => {
    let byOthers: Gradients;
    const byField = fieldTape.differentiate(() => {
      const outputs = fieldTape.layers(fieldTape.layers(fieldTape.of(positions), hidden, 'sine'), [output]);
      const W = reshape(fieldTape.read(outputs).data, basis);
      features.data.set(transposedMultiply(byPoint, W).data.map((feature) => feature / points));
      byOthers = tape.differentiate(() => {
        const z = decodeOn(tape, map, encodeOn(tape, encoder, tape.layer([[tape.of(features), encoder.whitening]])));
        const miss = multiply(W, transpose(tape.read(z)));
        addScaled(miss.data, -1, byPoint.data);
        tape.pull(z, transposedMultiply(miss, W));
        fieldTape.pull(outputs, multiply(miss, tape.read(z)));
        return innerProduct(miss.data, miss.data) / 2;
      });
      const pulls = Float64Array.from(byOthers.gradientOf(features), (pull) => pull / points);
      fieldTape.pull(outputs, multiply(byPoint, reshape(pulls, basis)));
      return byOthers.loss;
    });
    const isOfField = (matrix: Matrix): boolean => ofField.some((parameter) => parameter.matrix === matrix);
    return { loss: byField.loss, gradientOf: (matrix) => (isOfField(matrix) ? byField : byOthers).gradientOf(matrix) };
  };
  const ours = processorSeconds(3, () => minimizeLoss([...ofField, ...ofOthers], objective, { steps })) / steps;
  console.log(`  ours: ${milliseconds(ours)}`);
  compareWithPeer({ name: 'PyTorch', module: 'torch', script: 'torch_peer.py' }, ours, JSON.stringify(SIZES));
}
