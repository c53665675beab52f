import { ElasticBody } from '../../fem/body.js';
import type { Coordinates } from '../../fields/coordinates.js';
import { createLatentMap, decode, LATENT_KINDS } from '../../fields/latent-map.js';
import { measure, measurementsOf, normalEquations } from '../../fields/measurements.js';
import { fitLatentMap, startingCodes } from '../../fields/training/fit-latent.js';
import type { View } from '../../fields/view.js';
import { tetrahedralize } from '../../geometry/meshing/tetrahedralize.js';
import { farthestPoints } from '../../geometry/sampling.js';
import { solveSymmetricVector } from '../../numerics/decompositions.js';
import { backtrack } from '../../numerics/line-search.js';
import { columnsOf, rowOf, scaleColumns, times, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { range, sum } from '../../numerics/statistics.js';
import { addScaled, difference, innerProduct, norm } from '../../numerics/vector.js';
import type { Known } from '../../pipeline/observe/new-frames.js';
import type { Effort } from '../paper/effort.js';
import { jacobianOf, trainCrom, type Decoder } from '../paper/methods/crom.js';

/** A decoder of any points, and the codes of the shapes that it was trained on. */
export interface Rival {
  method: string;
  at: (points: Float64Array) => Decoder;
  codes: Matrix;
}

/** Every vertex of every shape is one of CROM's samples, so it gets a coarse mesh and the most distinct shapes. */
const CROM = { vertices: 300, shapes: 64 };
/** Of the effort's most epochs. */
const STEP_SHARE = 0.1;
/** In deviations: how far a model is expected to miss a keypoint. */
const MISS = 3;
const MOST_ITERATIONS = 30;
const TOLERANCE = 1e-4;

/** Each latent map over the run's field, and CROM's decoder, all with k coordinates and trained on the run's shapes. */
export function trainRivals(
  { model, body: { space }, surface }: Known,
  coordinates: Coordinates,
  latentSize: number,
  effort: Effort,
  seed: number,
): Rival[] {
  const maps = LATENT_KINDS.map((kind) => {
    const map = createLatentMap(kind, latentSize, space.basisSize, effort.widths, new Random(seed));
    const { codes } = fitLatentMap(map, coordinates, { steps: Math.ceil(STEP_SHARE * effort.epochs) });
    const at = (points: Float64Array): Decoder => {
      const basis = space.basisAt(points);
      return (q) => times(basis, decode(map, q));
    };
    return { method: kind, at, codes, map };
  });

  const body = new ElasticBody(
    tetrahedralize(surface, { vertices: CROM.vertices, keepThinParts: true }),
    model.material,
  );
  const { values, amplitudes } = coordinates;
  const [basis, codes] = [space.basisAt(body.volume.positions), startingCodes(maps[0].map, coordinates)];
  const distinct = farthestPoints(
    scaleColumns(values, amplitudes).data,
    range(values.rows),
    CROM.shapes,
    values.columns,
  );
  const snapshots = distinct.map((i) => ({ code: rowOf(codes, i), displacement: times(basis, rowOf(values, i)) }));
  const at = trainCrom({ body, support: space.support }, snapshots, effort, new Random(seed));
  return [...maps, { method: 'CROM', at, codes }];
}

/** The likeliest code for a view, if each coordinate is spread as in training: by Gauss-Newton steps from 0. */
export function fitCode(decoder: Decoder, codes: Matrix, points: Float64Array, view: View): Float64Array {
  const seen = measurementsOf(view, points, points);
  const weights = seen.deviations.map((deviation) => (MISS * deviation) ** -2);
  const precisions = columnsOf(codes).map((column) => column.length / (innerProduct(column, column) || 1));
  const costOf = (code: Float64Array): number =>
    sum(difference(measure(seen, decoder(code)), seen.targets).map((residual, i) => weights[i] * residual ** 2)) +
    sum(code.map((value, i) => precisions[i] * value ** 2));
  let q: Float64Array = new Float64Array(codes.columns);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const { H, b } = normalEquations(seen, weights, jacobianOf(decoder, q), decoder(q));
    precisions.forEach((precision, i) => {
      H.data[i * (H.rows + 1)] += precision;
      b[i] -= precision * q[i];
    });
    const step = solveSymmetricVector(H, b);
    const found = backtrack(costOf(q), -2 * innerProduct(step, b), (length) => {
      const code = addScaled(q.slice(), length, step);
      return { code, energy: costOf(code) };
    });
    if (!found) break;
    q = found.trial.code;
    if (norm(step) < TOLERANCE) break;
  }
  return q;
}
