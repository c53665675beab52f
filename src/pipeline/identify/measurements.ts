import type { View } from '../../fields/view.js';
import type { Embedding } from '../../geometry/queries/embedding.js';
import {
  reshape,
  rowOf,
  times,
  transposedMultiply,
  transposedTimes,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { mean, quantile, range, sum } from '../../numerics/statistics.js';
import { pointAt } from '../../numerics/vec3.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';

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

/**
 * @param rest the points at rest
 * @param moved the same in this frame, roughly: only their depth is used, to turn distances into pixels
 */
export function measurementsOf(
  { projection, observations, edges = [] }: View,
  rest: Float64Array,
  moved: Float64Array,
): Measurements {
  const [points, slopes, targets, deviations]: number[][] = [[], [], [], []];
  const P = projection.data;
  for (const { point, x, y, deviation, normal } of [...observations, ...edges]) {
    const depth = times(projection, [...pointAt(moved, point), 1])[2];
    for (const across of normal
      ? [normal]
      : [
          { x: 1, y: 0 },
          { x: 0, y: 1 },
        ]) {
      const row = range(4).map(
        (j) => (across.x * (P[j] - x * P[8 + j]) + across.y * (P[4 + j] - y * P[8 + j])) / depth,
      );
      points.push(point);
      slopes.push(row[0], row[1], row[2]);
      targets.push(-innerProduct(row, [...pointAt(rest, point), 1]));
      deviations.push(deviation);
    }
  }
  return {
    points: Uint32Array.from(points),
    slopes: Float64Array.from(slopes),
    targets: Float64Array.from(targets),
    deviations: Float64Array.from(deviations),
  };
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

/**
 * @param shapes at the points, one to a column
 * @param offset a displacement of the points that is added to the shapes'
 * @param weights of each equation's squared residual
 */
export function normalEquations(
  measurements: Measurements,
  weights: Float64Array,
  shapes: Matrix,
  offset: Float64Array,
): NormalEquations {
  const { points, slopes, targets } = measurements;
  const { columns, data } = shapes;
  const A = zeros(points.length, columns);
  const rest = difference(targets, measure(measurements, offset));
  for (let i = 0; i < points.length; i++) {
    const root = Math.sqrt(weights[i]);
    const [x, y, z] = [root * slopes[3 * i], root * slopes[3 * i + 1], root * slopes[3 * i + 2]];
    for (let j = 0, at = 3 * points[i] * columns; j < columns; j++, at++)
      A.data[i * columns + j] = x * data[at] + y * data[at + columns] + z * data[at + 2 * columns];
    rest[i] *= root;
  }
  return {
    H: points.length > 0 ? transposedMultiply(A, A) : zeros(columns, columns),
    b: transposedTimes(A, rest),
    c: innerProduct(rest, rest),
  };
}

/** Shapes of a volume, one to a column, at some points within it. */
export function shapesAt({ corners, weights }: Embedding, shapes: Matrix): Matrix {
  const byVertex = reshape(shapes.data, 3 * shapes.columns);
  const result = zeros(corners.length / 4, byVertex.columns);
  corners.forEach((vertex, i) => addScaled(rowOf(result, i >> 2), weights[i], rowOf(byVertex, vertex)));
  return reshape(result.data, shapes.columns);
}

/** A residual of this many deviations halves its equation's weight. */
const OUTLIER = 2;

/** The root mean square of a frame's motion, in pixels. */
export function motionIn({ targets }: Measurements): number {
  return Math.sqrt(innerProduct(targets, targets) / targets.length) || 0;
}

/**
 * Each equation's weight, by Cauchy's loss, given how the points are thought to move in each frame. A point that is
 * often wrong, as one that slides with a highlight is, is trusted less in every frame.
 * @param modelError the share of a frame's motion that the model is not expected to get right
 */
export function robustWeights(
  frames: Measurements[],
  displacements: Float64Array[],
  modelError: number,
): Float64Array[] {
  const variances = frames.map((frame) => {
    const floor = (modelError * motionIn(frame)) ** 2;
    return frame.deviations.map((deviation) => deviation ** 2 + floor);
  });
  const squares = frames.map((frame, t) =>
    difference(measure(frame, displacements[t]), frame.targets).map((residual, i) => residual ** 2 / variances[t][i]),
  );
  const [totals, counts] = [
    new Float64Array(displacements[0].length / 3),
    new Float64Array(displacements[0].length / 3),
  ];
  frames.forEach(({ points }, t) =>
    points.forEach((point, i) => {
      totals[point] += Math.log1p(squares[t][i]);
      counts[point]++;
    }),
  );
  const usual = totals.map((total, point) => Math.max(1, Math.expm1(total / counts[point])));
  return frames.map(({ points }, t) =>
    variances[t].map((variance, i) => 1 / (variance * (usual[points[i]] + squares[t][i] / OUTLIER ** 2))),
  );
}

/** Cauchy's loss of some displacements of the points, for each measurement; and the share of the motion that they miss. */
export function scoreOf(frames: Measurements[], displacements: Float64Array[]): { loss: number; residual: number } {
  const residuals = frames.map((frame, t) => difference(measure(frame, displacements[t]), frame.targets));
  const losses = frames.flatMap(({ deviations }, t) => [
    ...residuals[t].map((residual, i) => Math.log1p((residual / deviations[i]) ** 2)),
  ]);
  const large = framesOfLargeMotion(frames);
  const total = (values: Float64Array[]): number => sum(large.map((t) => sum(values[t].map(Math.abs))));
  return { loss: mean(losses), residual: total(residuals) / total(frames.map(({ targets }) => targets)) };
}

/** Frames with less than this share of the large motions show little but noise. */
const LARGE_MOTION = 0.25;

export function framesOfLargeMotion(frames: Measurements[]): number[] {
  const motions = frames.map(motionIn);
  const least = LARGE_MOTION * quantile(motions, 0.95);
  return range(frames.length).filter((t) => motions[t] > least);
}
