import * as tf from '@tensorflow/tfjs';
import { whitening } from '../../numerics/decompositions.js';
import {
  matrixOf,
  multiply,
  reshape,
  scaleColumns,
  transposedMultiply,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range, sum } from '../../numerics/statistics.js';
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
  withOutputMatrix,
  type BasisField,
} from '../basis-field.js';
import type { ElasticPrior } from '../elastic-prior.js';
import type { Networks } from '../model.js';
import type { View } from '../view.js';
import { encoderParameters, latentMapParameters, layerParameters, minimizeLoss, type Schedule } from './adam.js';
import { droppedDisplacements } from './dropout.js';
import { weightedMiss } from './fit-latent.js';
import type { Graph } from './graph.js';
import { elasticLoss, projectionLoss } from './joint-loss.js';
import { externalLoss, toTensor, type Ops, type Tensor } from './ops.js';

/** The networks start near their best, so the rates are small. */
const RATES = { hidden: 1e-4, output: 1e-3, map: 3e-4, codes: 2e-3, encoder: 1e-3 };
/** The weight of the encoder's relative miss, beside a reprojection loss of about 1 for each observation. */
const ENCODER_WEIGHT = 0.1;

export interface JointProblem {
  /** The vertices that the prior numbers, and the tracked points that the views number. */
  vertices: Float64Array;
  points: Float64Array;
  views: View[];
  prior: ElasticPrior;
  /** One row for each view; trained in place. */
  codes: Matrix;
  /** The displacement that a unit of each latent coordinate stands for. */
  amplitudes: Float64Array;
}

/**
 * Trains the field, the latent map and the encoder together, in place, on the 2D observations with the elastic energy
 * as a prior. Each frame's code is trained too, standing for the encoder's answer after refinement, and the encoder is
 * drawn to it from a random part of the points. Returns the loss for each observation, at each step.
 */
export function trainJointly(
  ops: Ops,
  { field, latentMap, encoder }: Networks,
  problem: JointProblem,
  random: Random,
  schedule: Schedule,
): number[] {
  const { vertices, points, views, prior, codes, amplitudes } = problem;
  const output = new OutputUpdate(field, vertices, prior);
  const atVertices = output.basisAt(vertices);
  const atPoints = output.basisAt(points);
  const encoderInputs = droppedDisplacements(views, points, random);
  const observationCount = sum(views.map((view) => view.observations.length));

  const parameters = [
    ...layerParameters(field.hidden, RATES.hidden),
    { matrix: output.change, rate: RATES.output },
    ...latentMapParameters(latentMap, RATES.map),
    ...encoderParameters(encoder, RATES.encoder),
    { matrix: codes, rate: RATES.codes },
  ];
  const loss = (graph: Graph): tf.Scalar => {
    const coordinates = graph.decode(latentMap, graph.tensor(codes));
    const basis = atPoints(graph);
    const projection = externalLoss([basis, coordinates], (W, Z) => projectionLoss(views, points, W, Z));
    const elastic = externalLoss([atVertices(graph), coordinates], (W, Z) => elasticLoss(prior, W, Z));
    const encoded = graph.encode(encoder, ops.matMul(toTensor(encoderInputs()), basis));
    const encoding = weightedMiss(graph, tf.sub(encoded, graph.tensor(codes)), amplitudes);
    return tf.add(tf.div(tf.add(projection, elastic), observationCount), tf.mul(encoding, ENCODER_WEIGHT));
  };
  const history = minimizeLoss(ops, parameters, loss, schedule);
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
    const byAxis = transposedMultiply(features, stiffness.multiplyEntries([0, 4, 8], features));
    const count = features.columns;
    const energies = matrixOf(count, count, (i, j) =>
      sum(range(3).map((axis) => byAxis.data[(3 * i + axis) * count + j])),
    );
    this.directions = whitening(energies, 1e-6);

    const size = basisSizeOf(field);
    const W = evaluateField(unsealed(field), vertices);
    const modeEnergies = transposedMultiply(W, stiffness.multiply(W));
    this.scales = matrixOf(1, 3 * size, (_, j) => Math.sqrt(modeEnergies.data[(j % size) * (size + 1)]));
  }

  /** W at fixed points, as a function of the graph. */
  basisAt(points: Float64Array): (graph: Graph) => Tensor {
    const { field } = this;
    const inputs = fieldInputs(field, points);
    const factors = reshape(supportFactors(unsealed(field), points), 1);
    return (graph) => {
      const change = graph.ops.matMul(graph.tensor(this.directions), graph.tensor(this.change));
      const layer = tf.add<Tensor>(graph.tensor(this.start), tf.mul(change, graph.tensor(this.scales)));
      const [weights, bias] = tf.split<Tensor>(layer, [this.start.rows - 1, 1]);
      const outputs = graph.ops.dense(graph.layers(graph.tensor(inputs), field.hidden, 'sine'), weights, bias);
      return tf.reshape(tf.mul(outputs, graph.tensor(factors)), [points.length, basisSizeOf(field)]);
    };
  }

  apply(): void {
    const change = scaleColumns(multiply(this.directions, this.change), this.scales.data);
    addScaled(change.data, 1, this.start.data);
    this.field.output = withOutputMatrix(this.field, change).output;
  }
}
