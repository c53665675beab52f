import { boundsOf, centerOf, diagonalOf } from '../geometry/mesh.js';
import { distanceToSupport, signedDistanceToSupport, type Support } from '../geometry/support.js';
import { matrixOf, multiply, reshape, scaleRows, zeros, type Matrix } from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';
import { takeSines } from '../numerics/sines.js';
import { median, range } from '../numerics/statistics.js';
import { pointAt, type Vec3 } from '../numerics/vec3.js';
import { applyLayer, randomLayer, zeroLayer, type Layer } from './layers.js';

/**
 * The neural field W(x0) = s(x0) MLP((x0 - center) / radius), from a rest position to a 3 x r basis of displacements.
 * The hidden layers end in a sine, so W is smooth. With d the signed distance to the support,
 *
 *   s = tanh(max(0, d + seat) / fade) tanh(max(0, d) / seal).
 *
 * Strains leave out the second factor, which is 1 but for a skin that seals the support. A mesh is held only at
 * its vertices, so it strains down to a little below the support's surface; `seat` lets the field do the same. Without
 * it, an object held by short legs is a quarter stiffer than full FEM.
 */
export interface BasisField {
  center: Vec3;
  radius: number;
  support: Support;
  /** The distance over which W rises from zero on the support, in metres. */
  fade: number;
  seat: number;
  seal: number;
  hidden: Layer[];
  /** Its 3 r outputs are the rows of W, one after the other. */
  output: Layer;
}

/** The least fade and seal, as a share of the radius. */
const FADE = 0.05;
/** The thinnest seal, as a share of the fade. */
export const THINNEST_SEAL = 0.05;
/**
 * The seal strains seat / seal times as much as the field beside it, which inverts small elements if it is thin. So does
 * a rim that overhangs a shallow stand, unless the seal is as wide as the least fade.
 */
const SEAL_PER_SEAT = 1.05;
/**
 * How far below the support's surface a mesh is clamped, on average, as a share of the spacing of its vertices. A ball
 * that is hardly wider than an element catches fewer vertices near its surface than a flat face does.
 */
const SEAT = { box: 0.3, ball: 0.5 };
/** The first layer's waves have about this many radians over the radius. */
const FREQUENCY = 3;
/** Points evaluated at once, which bounds the memory taken by the hidden layers. */
const CHUNK = 512;

/** An untrained field for a mesh's vertices, `spacing` apart. It is zero until its output layer is fitted. */
export function createField(
  points: Float64Array,
  spacing: number,
  support: Support,
  widths: number[],
  basisSize: number,
  random: Random,
): BasisField {
  const bounds = boundsOf(points);
  const radius = diagonalOf(bounds) / 2;
  const hidden = widths.map((width, i) =>
    i === 0 ? randomLayer(random, 3, width, FREQUENCY, Math.PI) : randomLayer(random, widths[i - 1], width, 1, Math.PI),
  );
  const output = zeroLayer(widths[widths.length - 1], 3 * basisSize);
  const seat = seatOf(support, points, spacing);
  const fade = FADE * radius;
  const seal = Math.max(fade, SEAL_PER_SEAT * seat);
  return { center: centerOf(bounds), radius, support, seat, seal, fade, hidden, output };
}

/** A thin support must keep a part that is clamped. */
function seatOf(support: Support, points: Float64Array, spacing: number): number {
  // The vertices' depths say nothing of a ball's, since a lattice may put most of them just under its surface.
  if (support.balls.length > 0)
    return Math.min(SEAT.ball * spacing, median(support.balls.map(({ radius }) => radius)) / 2);
  const depths = range(points.length / 3)
    .map((i) => -signedDistanceToSupport(support, pointAt(points, i)).distance)
    .filter((depth) => depth >= 0);
  return Math.min(SEAT.box * spacing, median(depths) || 0);
}

/**
 * The field as its strains have it, with hardly any seal. Fitted through the seal, the network would grow beside the
 * support to make up for it, and be stiff there.
 */
export function unsealed(field: BasisField): BasisField {
  return { ...field, seal: THINNEST_SEAL * field.fade };
}

/** r, the number of columns of W. */
export function basisSizeOf(field: BasisField): number {
  return field.output.weights.columns / 3;
}

/** The network's input: one row for each point. */
export function fieldInputs({ center, radius }: BasisField, points: Float64Array): Matrix {
  return matrixOf(points.length / 3, 3, (point, axis) => (points[3 * point + axis] - center[axis]) / radius);
}

/** The factor that makes W vanish on the support, for each point. It is 1 everywhere for a free body. */
export function supportFactors({ support, fade, seat, seal }: BasisField, points: Float64Array): Float64Array {
  return Float64Array.from({ length: points.length / 3 }, (_, i) => {
    const distance = distanceToSupport(support, pointAt(points, i));
    return Math.tanh((distance + seat) / fade) * Math.tanh(distance / seal);
  });
}

/** The last hidden layer: one row for each point. */
export function hiddenFeatures(field: BasisField, points: Float64Array): Matrix {
  return field.hidden.reduce((inputs, layer) => applyLayer(layer, inputs, 'sine'), fieldInputs(field, points));
}

/** W at each rest position, stacked: three rows for each point, and r columns. */
export function evaluateField(field: BasisField, points: Float64Array): Matrix {
  const basis = zeros(points.length, basisSizeOf(field));
  for (let first = 0; first < points.length; first += 3 * CHUNK) {
    const chunk = points.subarray(first, first + 3 * CHUNK);
    const outputs = applyLayer(field.output, hiddenFeatures(field, chunk));
    basis.data.set(scaleRows(outputs, supportFactors(field, chunk)).data, first * basis.columns);
  }
  return basis;
}

/** The last layer's weights, with its bias as one more row. */
export function outputMatrix({ output: { weights, bias } }: BasisField): Matrix {
  return reshape(Float64Array.from([...weights.data, ...bias.data]), weights.columns);
}

export function withOutputMatrix(field: BasisField, { data, columns }: Matrix): BasisField {
  return {
    ...field,
    output: { weights: reshape(data.slice(0, -columns), columns), bias: reshape(data.slice(-columns), columns) },
  };
}

/** What `outputMatrix` multiplies: the hidden features and a 1 for the bias, times the support's factor. */
export function outputFeatures({ rows, columns, data }: Matrix, factors: Float64Array): Matrix {
  const features = zeros(rows, columns + 1);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) features.data[i * (columns + 1) + j] = factors[i] * data[i * columns + j];
    features.data[i * (columns + 1) + columns] = factors[i];
  }
  return features;
}

/** The derivatives of `outputFeatures` along x, y and z, as three rows for each point. */
export function featureGradients(field: BasisField, points: Float64Array): Matrix {
  let values = fieldInputs(field, points);
  let tangents = matrixOf(points.length, 3, (row, j) => (j === row % 3 ? 1 / field.radius : 0));
  for (const layer of field.hidden) {
    values = applyLayer(layer, values);
    tangents = multiply(tangents, layer.weights);
    const { data, columns } = values;
    const slopes = new Float64Array(data.length);
    takeSines(data, slopes);
    for (let row = 0, at = 0; row < tangents.rows; row++)
      for (let j = 0, first = Math.floor(row / 3) * columns; j < columns; j++) tangents.data[at++] *= slopes[first + j];
  }
  const width = values.columns;
  const result = zeros(points.length, width + 1);
  for (let point = 0; point < values.rows; point++) {
    const { distance, gradient } = signedDistanceToSupport(field.support, pointAt(points, point));
    if (distance + field.seat <= 0) continue;
    const factor = Math.tanh((distance + field.seat) / field.fade);
    for (let row = 3 * point; row < 3 * point + 3; row++) {
      const rise = ((1 - factor * factor) * gradient[row % 3]) / field.fade;
      for (let j = 0; j < width; j++)
        result.data[row * (width + 1) + j] =
          factor * tangents.data[row * width + j] + rise * values.data[point * width + j];
      result.data[row * (width + 1) + width] = rise;
    }
  }
  return result;
}

/** dW_i/dx_j at each rest position, as row 3 i + j of nine. */
export function evaluateFieldGradient(field: BasisField, points: Float64Array): Matrix {
  const size = basisSizeOf(field);
  const result = zeros(3 * points.length, size);
  const output = outputMatrix(field);
  for (let first = 0; first < points.length; first += 3 * CHUNK) {
    // The product has each point's rows in the order 3 j + i.
    const slopes = reshape(
      multiply(featureGradients(field, points.subarray(first, first + 3 * CHUNK)), output).data,
      size,
    );
    for (let row = 0; row < slopes.rows; row++) {
      const entry = row % 9;
      const to = size * (3 * first + row - entry + 3 * (entry % 3) + Math.floor(entry / 3));
      for (let j = 0; j < size; j++) result.data[to + j] = slopes.data[row * size + j];
    }
  }
  return result;
}
