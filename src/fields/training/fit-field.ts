import type { BlockMatrix } from '../../numerics/block-matrix.js';
import { solveSymmetric } from '../../numerics/decompositions.js';
import {
  multiply,
  reshape,
  scaleRows,
  transpose,
  transposedMultiply,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { addScaled, innerProduct } from '../../numerics/vector.js';
import {
  fieldInputs,
  hiddenFeatures,
  outputFeatures,
  supportFactors,
  unsealed,
  withOutputMatrix,
  type BasisField,
} from '../basis-field.js';
import type { Activation, Layer } from '../layers.js';
import { layerParameters, minimizeLoss, type Schedule } from './adam.js';
import { onTape } from './tape.js';

const RATE = 2e-2;
/** Keeps the last layer's weights moderate, so that they survive float32 and later training. */
const RIDGE = 1e-6;
/** The entries of a symmetric matrix's 3 x 3 blocks that determine the rest: xx, xy, xz, yy, yz, zz. */
const UPPER_ENTRIES = [0, 1, 2, 4, 5, 8];

/** Displacement fields to be fitted at the vertices of a mesh. */
export interface FieldTarget {
  positions: Float64Array;
  /** W*: three rows for each vertex. */
  modes: Matrix;
  /** K, positive definite. */
  stiffness: BlockMatrix;
}

/**
 * Trains the field in place to minimise tr (W - W*)^T K (W - W*), relative to that of W = 0. Energy depends on the
 * field's gradient, so a fit to positions alone would be far too stiff. Adam moves only the hidden layers: the last
 * is linear, and is solved exactly at each step (variable projection). Returns the loss at each step.
 */
export function fitField(field: BasisField, target: FieldTarget, schedule: Schedule): number[] {
  const solver = new OutputSolver(target, supportFactors(unsealed(field), target.positions));
  const history = fitHiddenLayers(field.hidden, 'sine', fieldInputs(field, target.positions), solver, schedule);
  const { weights, loss } = solver.solve(hiddenFeatures(field, target.positions));
  field.output = withOutputMatrix(field, weights).output;
  return [...history, loss];
}

/** Trains the layers in place, under a last layer that is always the best one. */
export function fitHiddenLayers(
  layers: Layer[],
  activation: Activation,
  inputs: Matrix,
  solver: OutputSolver,
  schedule: Schedule,
): number[] {
  const parameters = layerParameters(layers, RATE);
  const objective = onTape(parameters, (tape) => {
    const hidden = tape.layers(tape.of(inputs), layers, activation);
    const { loss, gradient } = solver.solve(tape.read(hidden));
    tape.pull(hidden, gradient);
    return loss;
  });
  return minimizeLoss(parameters, objective, schedule);
}

/** The best last layer for given hidden features. */
export class OutputSolver {
  /** K W*, with one row for each vertex. */
  private readonly targetForces: Matrix;
  private readonly targetEnergy: number;

  constructor(
    private readonly target: Omit<FieldTarget, 'positions'>,
    private readonly factors: Float64Array,
  ) {
    const forces = target.stiffness.multiply(target.modes);
    this.targetForces = reshape(forces.data, 3 * forces.columns);
    this.targetEnergy = innerProduct(forces.data, target.modes.data);
  }

  /** The weights, with the bias as their last row; the loss; and its gradient with respect to the hidden features. */
  solve(hidden: Matrix): { weights: Matrix; loss: number; gradient: Matrix } {
    const { modes, stiffness } = this.target;
    const features = outputFeatures(hidden, this.factors);
    const loads = reshape(transposedMultiply(features, this.targetForces).data, modes.columns);
    const weights = reshape(solveSymmetric(this.normalMatrix(features), loads, RIDGE).data, 3 * modes.columns);

    const residual = reshape(addScaled(multiply(features, weights).data, -1, modes.data), modes.columns);
    const forces = reshape(stiffness.multiply(residual).data, weights.columns);
    // The weights are optimal, so their own change adds nothing to the gradient.
    const withoutBias = reshape(weights.data.subarray(0, -weights.columns), weights.columns);
    const gradient = scaleRows(
      multiply(forces, transpose(withoutBias)),
      this.factors.map((factor) => (2 * factor) / this.targetEnergy),
    );
    return { weights, loss: innerProduct(residual.data, forces.data) / this.targetEnergy, gradient };
  }

  /** Entry (3 a + i, 3 b + j) is feature a along axis i, times K, times feature b along axis j. */
  private normalMatrix(features: Matrix): Matrix {
    const count = features.columns;
    const normal = zeros(3 * count, 3 * count);
    this.target.stiffness.projectEntries(UPPER_ENTRIES, features).forEach(({ data }, e) => {
      const [i, j] = [Math.floor(UPPER_ENTRIES[e] / 3), UPPER_ENTRIES[e] % 3];
      for (let a = 0; a < count; a++) {
        for (let b = 0; b < count; b++)
          normal.data[3 * count * (3 * a + i) + 3 * b + j] = normal.data[3 * count * (3 * b + j) + 3 * a + i] =
            data[a * count + b];
      }
    });
    return normal;
  }
}
