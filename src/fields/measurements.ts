import { symmetricProduct, transposedTimes, zeros, type Matrix } from '../numerics/matrix.js';
import { difference, innerProduct } from '../numerics/vector.js';
import type { View } from './view.js';

/**
 * What one frame shows, as linear equations in its points' displacements: slope . u(point) = target, in pixels. A track
 * gives two, which keep the point on its pixel's ray; a point of the outline gives one.
 */
export interface Measurements {
  points: Uint32Array;
  /** Three for each equation. */
  slopes: Float64Array;
  targets: Float64Array;
  /** The expected error of each, in pixels. */
  deviations: Float64Array;
}

/** A frame's least squares in the coordinates z of some shapes: z^T H z - 2 b . z + c. */
export interface NormalEquations {
  H: Matrix;
  b: Float64Array;
  c: number;
}

const PIXEL_AXES = [
  { x: 1, y: 0 },
  { x: 0, y: 1 },
];

/**
 * @param rest the points at rest
 * @param moved the same in this frame, roughly: only their depth is used, to turn distances into pixels
 */
export function measurementsOf(
  { projection, observations, edges = [] }: View,
  rest: Float64Array,
  moved: Float64Array,
): Measurements {
  const all = observations.concat(edges);
  const count = 2 * all.length - all.filter(({ normal }) => normal).length;
  const [points, slopes] = [new Uint32Array(count), new Float64Array(3 * count)];
  const [targets, deviations] = [new Float64Array(count), new Float64Array(count)];
  const P = projection.data;
  let i = 0;
  for (const { point, x, y, deviation, normal } of all) {
    const at = 3 * point;
    const depth = P[8] * moved[at] + P[9] * moved[at + 1] + P[10] * moved[at + 2] + P[11];
    for (const across of normal ? [normal] : PIXEL_AXES) {
      for (let j = 0; j < 4; j++) {
        const slope = (across.x * (P[j] - x * P[8 + j]) + across.y * (P[4 + j] - y * P[8 + j])) / depth;
        if (j < 3) slopes[3 * i + j] = slope;
        targets[i] -= j < 3 ? slope * rest[at + j] : slope;
      }
      points[i] = point;
      deviations[i++] = deviation;
    }
  }
  return { points, slopes, targets, deviations };
}

/** Each equation's left side for some displacements of the points. */
export function measure({ points, slopes }: Measurements, u: Float64Array): Float64Array {
  const values = new Float64Array(points.length);
  for (let i = 0; i < points.length; i++) {
    const at = 3 * points[i];
    values[i] = slopes[3 * i] * u[at] + slopes[3 * i + 1] * u[at + 1] + slopes[3 * i + 2] * u[at + 2];
  }
  return values;
}

/** `measure` of shapes times amounts, which is worked out at the measured points alone. */
export function measureMix(
  { points, slopes }: Measurements,
  { data, columns }: Matrix,
  amounts: Float64Array,
): Float64Array {
  const values = new Float64Array(points.length);
  for (let i = 0; i < points.length; i++) {
    // prettier-ignore
    let x = 0, y = 0, z = 0;
    for (let j = 0, at = 3 * points[i] * columns; j < columns; j++, at++) {
      x += amounts[j] * data[at];
      y += amounts[j] * data[at + columns];
      z += amounts[j] * data[at + 2 * columns];
    }
    values[i] = slopes[3 * i] * x + slopes[3 * i + 1] * y + slopes[3 * i + 2] * z;
  }
  return values;
}

/**
 * @param shapes at the points, one to a column
 * @param offset a displacement of the points that is added to the shapes'
 * @param weights of each equation's squared residual
 * @param more further shapes, which are measured already
 */
export function normalEquations(
  measurements: Measurements,
  weights: Float64Array,
  shapes: Matrix,
  offset: Float64Array,
  more: Float64Array[] = [],
): NormalEquations {
  const { points, slopes, targets } = measurements;
  const { columns, data } = shapes;
  const width = columns + more.length;
  const A = zeros(points.length, width);
  const rest = difference(targets, measure(measurements, offset));
  for (let i = 0; i < points.length; i++) {
    const root = Math.sqrt(weights[i]);
    // prettier-ignore
    const x = root * slopes[3 * i], y = root * slopes[3 * i + 1], z = root * slopes[3 * i + 2];
    for (let j = 0, at = 3 * points[i] * columns; j < columns; j++, at++)
      A.data[i * width + j] = x * data[at] + y * data[at + columns] + z * data[at + 2 * columns];
    for (let j = 0; j < more.length; j++) A.data[i * width + columns + j] = root * more[j][i];
    rest[i] *= root;
  }
  return {
    H: symmetricProduct(A, A),
    b: transposedTimes(A, rest),
    c: innerProduct(rest, rest),
  };
}
