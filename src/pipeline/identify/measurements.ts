import { measure, type Measurements } from '../../fields/measurements.js';
import type { Embedding } from '../../geometry/queries/embedding.js';
import { reshape, zeros, type Matrix } from '../../numerics/matrix.js';
import { mean, quantile, range, sum } from '../../numerics/statistics.js';
import { difference, innerProduct } from '../../numerics/vector.js';

/** Shapes of a volume, one to a column, at some points within it. */
export function shapesAt({ corners, weights }: Embedding, shapes: Matrix): Matrix {
  const byVertex = reshape(shapes.data, 3 * shapes.columns);
  const result = zeros(corners.length / 4, byVertex.columns);
  const { columns } = byVertex;
  for (let i = 0; i < corners.length; i++) {
    for (let j = 0, to = (i >> 2) * columns, from = corners[i] * columns; j < columns; j++)
      result.data[to + j] += weights[i] * shapes.data[from + j];
  }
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
