import { FullSystem } from '../../../fem/full-system.js';
import type { Scene } from '../../../fem/scene.js';
import { createField, fieldInputs, outputFeatures, supportFactors, unsealed } from '../../../fields/basis-field.js';
import { applyLayer, randomLayer, type Activation } from '../../../fields/layers.js';
import { fitHiddenLayers, OutputSolver } from '../../../fields/training/fit-field.js';
import { stiffnessWithMass } from '../../../fields/training/modes.js';
import { solveSymmetricVector } from '../../../numerics/decompositions.js';
import { backtrack } from '../../../numerics/line-search.js';
import {
  fromRows,
  joinColumns,
  matrixOf,
  multiply,
  reshape,
  stackRows,
  transpose,
  transposedMultiply,
  transposedTimes,
  type Matrix,
} from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import { range } from '../../../numerics/statistics.js';
import { addScaled, difference, innerProduct } from '../../../numerics/vector.js';
import type { Training } from '../../../pipeline/learn/snapshots/models.js';
import { loadsOn } from '../loadings.js';
import type { Specimen } from '../specimens.js';

/** The displacement of some points for a latent code. */
export type Decoder = (q: Float64Array) => Float64Array;

/** CROM's own; a sine does no better. */
const ACTIVATION: Activation = 'elu';
/** The decoder starts far smoother in the code than in space, so that it interpolates between the snapshots. */
const CODE_GAIN = 0.3;
const DIFFERENCE_STEP = 1e-5;
const MOST_ITERATIONS = 200;
/** As a share of the energy that has been released. */
const TOLERANCE = 1e-8;

/**
 * CROM's decoder u = s(x0) MLP(x0, q) (Chen et al. 2023). It gets what the field gets: the factor s that holds the
 * support, the stiffness norm, and a last layer that is solved exactly. Every vertex of every snapshot is a sample.
 * Returns the decoder of any points.
 */
export function trainCrom(
  { body, support }: Pick<Specimen, 'body' | 'support'>,
  snapshots: { code: Float64Array; displacement: Float64Array }[],
  training: Pick<Training, 'fieldWidths' | 'fieldSteps'>,
  random: Random,
): (points: Float64Array) => Decoder {
  const { positions } = body.volume;
  const field = createField(positions, body.spacing, support, training.fieldWidths, 1, random);
  const [first, ...others] = field.hidden;
  const codeWeights = randomLayer(random, snapshots[0].code.length, first.weights.columns, CODE_GAIN, 0).weights;
  const layers = [{ ...first, weights: stackRows([first.weights, codeWeights]) }, ...others];
  const inputsFor = (places: Matrix, q: Float64Array): Matrix =>
    joinColumns(
      places,
      matrixOf(places.rows, q.length, (_, j) => q[j]),
    );
  const hiddenOf = (inputs: Matrix): Matrix => layers.reduce((x, layer) => applyLayer(layer, x, ACTIVATION), inputs);

  const displacements = fromRows(snapshots.map(({ displacement }) => displacement));
  const { metric } = stiffnessWithMass(body.restStiffness(), body.masses, transpose(displacements));
  const solver = new OutputSolver(
    { modes: reshape(displacements.data, 1), stiffness: metric.repeated(snapshots.length) },
    fromRows(snapshots.map(() => supportFactors(unsealed(field), positions))).data,
  );
  const inputs = stackRows(snapshots.map(({ code }) => inputsFor(fieldInputs(field, positions), code)));
  fitHiddenLayers(layers, ACTIVATION, inputs, solver, { steps: training.fieldSteps });
  const { weights } = solver.solve(hiddenOf(inputs));
  return (points) => {
    const [places, factors] = [fieldInputs(field, points), supportFactors(unsealed(field), points)];
    return (q) => multiply(outputFeatures(hiddenOf(inputsFor(places, q)), factors), weights).data;
  };
}

/** The static equilibrium of a scene among a decoder's shapes, from the zero code, by Gauss-Newton with a line search. */
export function settleDecoder(decode: Decoder, latentSize: number, specimen: Specimen, scene: Scene): Float64Array {
  const system = new FullSystem(specimen.body, loadsOn(specimen, scene));
  const stiffness = specimen.body.restStiffness();
  let q: Float64Array = new Float64Array(latentSize);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const u = decode(q);
    const forces = new Float64Array(u.length);
    const energy = system.staticEnergy(u, forces);
    const jacobian = jacobianOf(decode, q);
    const gradient = transposedTimes(jacobian, forces);
    const step = solveSymmetricVector(transposedMultiply(jacobian, stiffness.multiply(jacobian)), gradient, 1e-9);
    if (innerProduct(step, gradient) <= TOLERANCE * Math.abs(energy)) break;
    // With a slope of 0, any step will do that does not raise the energy.
    const found = backtrack(energy, 0, (length) => {
      const code = addScaled(q.slice(), -length, step);
      return { code, energy: system.staticEnergy(decode(code)) };
    });
    if (!found) break;
    q = found.trial.code;
  }
  return decode(q);
}

/** One column for each latent coordinate, by central differences. */
export function jacobianOf(decode: Decoder, q: Float64Array): Matrix {
  const shifted = (axis: number, by: number): Float64Array =>
    decode(q.map((value, i) => (i === axis ? value + by : value)));
  return transpose(
    fromRows(
      range(q.length).map((axis) =>
        difference(shifted(axis, DIFFERENCE_STEP), shifted(axis, -DIFFERENCE_STEP)).map(
          (change) => change / (2 * DIFFERENCE_STEP),
        ),
      ),
    ),
  );
}
