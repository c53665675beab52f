import type { ElasticBody } from '../../fem/body.js';
import { createField, withOutputMatrix, type BasisField } from '../../fields/basis-field.js';
import { normalizeModes, type Coordinates } from '../../fields/coordinates.js';
import { fitField } from '../../fields/training/fit-field.js';
import { principalModes } from '../../fields/training/modes.js';
import { heldPoints, isFree, type Support } from '../../geometry/support.js';
import {
  joinColumns,
  multiply,
  reshape,
  scaleColumns,
  sliceColumns,
  transposedMultiply,
  type Matrix,
} from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { mean, range } from '../../numerics/statistics.js';
import { difference, norm } from '../../numerics/vector.js';
import { portion, type Progress } from '../reporter.js';
import type { Settings } from '../settings.js';
import { inBatches, type WorkerPool } from '../workers/pool.js';
import { featureSpaceOf, relaxTask } from './relax.js';
import type { Snapshots } from './training-shapes.js';

export interface TrainedBasis {
  field: BasisField;
  /** Of the snapshots. */
  coordinates: Coordinates;
  history: number[];
}

/** The modes that shape the hidden layers. Further ones are too slight to change them. */
const FITTED_MODES = 32;
/** The sizes tried for r; multiples of 8 suit the SIMD kernels. A poke dents a free body, and each dent needs fields of its own. */
const BASIS_SIZES = { held: [24, 32, 40, 48], free: [24, 32, 48, 64] };
/** The least r is taken whose modes miss the held-out pokes by no more than this share. */
const BASIS_TOLERANCE = 0.02;
/** Of shapes that are to be replayed, the positions count for this much more than their strains. */
const REPLAY_CLOSENESS = 100;
/** The share of the stage's time that the hidden layers take. */
const FIT_SHARE = 0.7;
/** Shapes that are brought to equilibrium together: enough for the products to be quick. */
const BATCH_SHAPES = 20;

/**
 * Fits the field's hidden layers to the snapshots' principal modes, expresses the snapshots in its features, and makes
 * their principal modes there its last layer.
 * @param validation displacements of held-out pokes
 */
export async function trainBasis(
  body: ElasticBody,
  snapshots: Snapshots,
  support: Support,
  validation: Float64Array[],
  settings: Pick<Settings, 'fieldWidths' | 'fieldSteps' | 'basisSize'>,
  random: Random,
  pool: WorkerPool,
  progress: Progress,
): Promise<TrainedBasis> {
  const { metric, displacements, weights, filmedCount } = snapshots;
  const { positions } = body.volume;
  const evened = scaleColumns(displacements, weights);
  const onMesh = principalModes(evened, metric.multiply(evened), FITTED_MODES);
  const target = { positions, modes: scaleColumns(onMesh.modes, onMesh.amplitudes), stiffness: metric };
  const spacing = body.spacingAround(heldPoints(support, positions));
  const field = createField(positions, spacing, support, settings.fieldWidths, onMesh.modes.columns, random);
  // The network is fitted at vertices, so nothing would teach it to even out a steeper rise between them. Given snapshots
  // keep the narrow fade: their mesh may be so coarse that an element is much of the body.
  if (!snapshots.exact) field.fade = Math.max(field.fade, spacing);
  const history = fitField(field, target, {
    steps: settings.fieldSteps,
    onProgress: portion(progress, 0, FIT_SHARE),
  });

  const space = featureSpaceOf(field, snapshots.continuum);
  const project = (u: Matrix, closeness: number): Matrix =>
    space.project(u, snapshots.stiffness.multiply(u), closeness);

  const equilibrated = async (u: Matrix, forces: Matrix, closeness: number): Promise<Matrix> => {
    const start = project(u, closeness);
    const batches = inBatches(range(u.columns), BATCH_SHAPES).map(([first]) =>
      [start, u, forces].map((matrix) => sliceColumns(matrix, first, first + BATCH_SHAPES)),
    );
    const shared = { field, continuum: snapshots.continuum, closeness };
    return (await pool.map(relaxTask, shared, batches, portion(progress, FIT_SHARE, 1))).reduce(joinColumns);
  };

  let shapes: Matrix;
  if (snapshots.exact) shapes = await equilibrated(displacements, snapshots.forces, REPLAY_CLOSENESS);
  else {
    shapes = project(sliceColumns(displacements, 0, filmedCount), REPLAY_CLOSENESS);
    if (filmedCount < displacements.columns)
      shapes = joinColumns(
        shapes,
        await equilibrated(sliceColumns(displacements, filmedCount), sliceColumns(snapshots.forces, filmedCount), 1),
      );
  }

  const weighted = scaleColumns(shapes, weights);
  const sizes = BASIS_SIZES[isFree(support) ? 'free' : 'held'];
  const { modes } = principalModes(
    weighted,
    multiply(space.metric, weighted),
    settings.basisSize ?? Math.max(...sizes),
  );
  const coordinatesIn = (basis: Matrix, some: Matrix): Matrix =>
    transposedMultiply(multiply(space.metric, basis), some);
  const heldOut = validation.map((u) => project(reshape(u, 1), 1));
  const residualOf = (basis: Matrix): number =>
    mean(
      heldOut.map((shape) => {
        const [kept, whole] = [multiply(basis, coordinatesIn(basis, shape)), shape].map(
          (some) => space.atVertices(some).data,
        );
        return norm(difference(kept, whole)) / norm(whole);
      }),
    );
  const size =
    settings.basisSize ??
    sizes.find((r) => heldOut.length === 0 || residualOf(sliceColumns(modes, 0, r)) <= BASIS_TOLERANCE);
  const basis = sliceColumns(modes, 0, size);

  const { modes: scaled, coordinates } = normalizeModes(basis, coordinatesIn(basis, shapes));
  return { field: withOutputMatrix(field, reshape(scaled.data, 3 * basis.columns)), coordinates, history };
}
