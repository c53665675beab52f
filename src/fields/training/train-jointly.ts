import { whitening } from '../../numerics/decompositions.js';
import {
  matrixOf,
  multiply,
  reshape,
  scaleColumns,
  scaleRows,
  transposedMultiply,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { sum } from '../../numerics/statistics.js';
import { addScaled } from '../../numerics/vector.js';
import {
  basisSizeOf,
  evaluateField,
  fieldInputs,
  hiddenFeatures,
  outputFeatures,
  outputMatrix,
  supportFactors,
  unsealed,
  type BasisField,
} from '../basis-field.js';
import type { ElasticPrior } from '../elastic-prior.js';
import type { Decoder } from '../model.js';
import type { View } from '../view.js';
import { latentMapParameters, layerParameters, minimizeLoss, type Gradients, type Schedule } from './adam.js';
import { elasticLoss, projectionLoss } from './joint-loss.js';
import { Tape } from './tape.js';
import { decodeOn } from './taped-networks.js';

/** The networks start near their best, so the rates are small. */
const RATES = { hidden: 1e-4, output: 1e-3, map: 3e-4, codes: 2e-3 };

export interface JointProblem {
  /** The vertices that the prior numbers, and the tracked points that the views number. */
  vertices: Float64Array;
  points: Float64Array;
  views: View[];
  prior: ElasticPrior;
  /** One row for each view; trained in place. */
  codes: Matrix;
}

/**
 * Trains the field, the latent map and each frame's code together, in place, on the 2D observations with the elastic
 * energy as a prior. Returns the loss for each observation, at each step.
 */
export function trainJointly(
  { field, latentMap }: Decoder,
  { vertices, points, views, prior, codes }: JointProblem,
  schedule: Schedule,
): number[] {
  const output = new OutputUpdate(field, vertices, prior);
  const terms = [
    { at: points, lossOf: (W: Matrix, Z: Matrix) => projectionLoss(views, points, W, Z) },
    { at: vertices, lossOf: (W: Matrix, Z: Matrix) => elasticLoss(prior, W, Z) },
  ].map(({ at, lossOf }) => ({ inputs: fieldInputs(field, at), factors: supportFactors(unsealed(field), at), lossOf }));
  const observationCount = sum(views.map((view) => view.observations.length));
  const others = [
    ...layerParameters(field.hidden, RATES.hidden),
    ...latentMapParameters(latentMap, RATES.map),
    { matrix: codes, rate: RATES.codes },
  ];

  const tape = new Tape([...others, ...layerParameters([field.output], 0)]);
  const objective = (): Gradients => {
    output.apply();
    const { loss, gradientOf } = tape.differentiate(() => {
      const coordinates = decodeOn(tape, latentMap, tape.of(codes));
      const losses = terms.map(({ inputs, factors, lossOf }) => {
        const outputs = tape.layers(tape.layers(tape.of(inputs), field.hidden, 'sine'), [field.output]);
        const W = reshape(scaleRows(tape.read(outputs), factors).data, coordinates.columns);
        const { loss, gradients } = lossOf(W, tape.read(coordinates));
        tape.pull(outputs, scaleRows(reshape(gradients[0].data, outputs.columns), factors));
        tape.pull(coordinates, gradients[1]);
        return loss;
      });
      return sum(losses) / observationCount;
    });
    return {
      loss,
      gradientOf: (matrix) => (matrix === output.change ? output.pullBack(gradientOf) : gradientOf(matrix)),
    };
  };
  const history = minimizeLoss([...others, { matrix: output.change, rate: RATES.output }], objective, schedule);
  output.apply();
  return history;
}

/**
 * A change to the field's last layer, in coordinates where equal steps cost equal energy. The layer's own weights are
 * so ill-conditioned that any step of Adam's which is large enough to matter would ruin the fit.
 */
class OutputUpdate {
  /** The layer's weights and bias become start + directions change diag(scales). */
  readonly change: Matrix;
  private readonly start: Matrix;
  private readonly directions: Matrix;
  private readonly scales: Matrix;

  constructor(
    private readonly field: BasisField,
    vertices: Float64Array,
    { stiffness }: ElasticPrior,
  ) {
    this.start = outputMatrix(field);
    this.change = zeros(this.start.rows, this.start.columns);

    const features = outputFeatures(hiddenFeatures(field, vertices), supportFactors(unsealed(field), vertices));
    const [energies, ...otherAxes] = stiffness.projectEntries([0, 4, 8], features);
    for (const { data } of otherAxes) addScaled(energies.data, 1, data);
    this.directions = whitening(energies, 1e-6);

    const size = basisSizeOf(field);
    const W = evaluateField(unsealed(field), vertices);
    const modeEnergies = transposedMultiply(W, stiffness.multiply(W));
    this.scales = matrixOf(1, 3 * size, (_, j) => Math.sqrt(modeEnergies.data[(j % size) * (size + 1)]));
  }

  /** The gradient for `change`, from those for the layer. */
  pullBack(gradientOf: Gradients['gradientOf']): Float32Array {
    const { weights, bias } = this.field.output;
    const layer = reshape(Float64Array.from([...gradientOf(weights), ...gradientOf(bias)]), weights.columns);
    return Float32Array.from(transposedMultiply(this.directions, scaleColumns(layer, this.scales.data)).data);
  }

  /** Writes the changed layer into the field's own matrices. */
  apply(): void {
    const { weights, bias } = this.field.output;
    const { data } = scaleColumns(multiply(this.directions, this.change), this.scales.data);
    addScaled(data, 1, this.start.data);
    weights.data.set(data.subarray(0, weights.data.length));
    bias.data.set(data.subarray(weights.data.length));
  }
}
