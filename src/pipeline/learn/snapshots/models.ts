import type { ElasticBody } from '../../../fem/body.js';
import { evaluateField } from '../../../fields/basis-field.js';
import { normalizeModes, type Coordinates } from '../../../fields/coordinates.js';
import type { Basis, Model } from '../../../fields/model.js';
import { codesOf, createAutoencoder, type AutoencoderDesign, type Fit } from '../../../fields/training/autoencoder.js';
import { principalModes } from '../../../fields/training/modes.js';
import { boundsOf, centerOf } from '../../../geometry/mesh.js';
import type { Support } from '../../../geometry/support.js';
import { solveSymmetric } from '../../../numerics/decompositions.js';
import {
  fromColumns,
  multiply,
  scaleColumns,
  scaleRows,
  sliceColumns,
  transpose,
  transposedMultiply,
  type Matrix,
} from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import type { Progress } from '../../reporter.js';
import type { Settings } from '../../settings.js';
import { WorkerPool } from '../../workers/pool.js';
import { trainBasis } from '../basis.js';
import { gatherSnapshots } from '../training-shapes.js';
import { massShares } from './encode.js';

/** Displacements of one mesh, without rigid motion. */
export interface SnapshotSet {
  body: ElasticBody;
  support: Support;
  displacements: Float64Array[];
}

export type Training = Pick<Settings, 'fieldWidths' | 'fieldSteps'> & AutoencoderDesign & { basisSize: number };

export interface SnapshotModel extends Pick<Model, 'field' | 'latentMap' | 'encoder'> {
  /** One row for each snapshot. */
  codes: Matrix;
  coordinates: Coordinates;
}

/** The modes within which a mesh-based basis may turn, as a multiple of r. */
const SPAN = 2;
const RIDGE = 1e-9;

/** The snapshots' leading principal components, weighted by mass. */
export function principalComponents(
  { body, displacements }: SnapshotSet,
  most: number,
): ReturnType<typeof principalModes> {
  const snapshots = fromColumns(displacements);
  return principalModes(snapshots, scaleRows(snapshots, massShares(body)), most);
}

/**
 * The paper's mesh-based model: W and the encoder's first layer start as PCA, and are trained with the rest. Outside
 * the span of the snapshots they could only add error, so they are trained within its leading principal components.
 * @param components those, if they are known already
 */
export function trainMeshModel(
  set: SnapshotSet,
  training: AutoencoderDesign & { basisSize: number },
  random: Random,
  fit: Fit,
  components: Matrix = principalComponents(set, SPAN * training.basisSize).modes,
): SnapshotModel {
  const { body, support, displacements } = set;
  const shares = massShares(body);
  const snapshots = fromColumns(displacements);
  const weighted = scaleRows(snapshots, shares);
  const orthonormal = sliceColumns(components, 0, SPAN * training.basisSize);
  const { modes, coordinates } = normalizeModes(orthonormal, transposedMultiply(orthonormal, weighted));
  const basisSize = Math.min(training.basisSize, modes.columns);
  const design = { ...training, basisSize, latentSize: Math.min(training.latentSize, basisSize) };
  const autoencoder = createAutoencoder(modes.columns, design, random);
  fit(autoencoder, coordinates);
  const { projection, mixing, encoder, latentMap } = autoencoder;

  const toCoordinates = scaleColumns(
    scaleRows(orthonormal, shares),
    coordinates.amplitudes.map((amplitude) => 1 / amplitude),
  );
  const field: Basis = {
    center: centerOf(boundsOf(body.volume.positions)),
    radius: body.size / 2,
    support,
    volume: body.volume,
    values: multiply(modes, transpose(mixing)),
    projection: multiply(toCoordinates, projection),
  };
  const inBasis = nearestCoordinates(field.values, snapshots, shares);
  return {
    field,
    encoder,
    latentMap,
    codes: codesOf(autoencoder, coordinates),
    coordinates: { values: inBasis, amplitudes: coordinates.amplitudes.slice(0, basisSize) },
  };
}

/** The paper's continuous model: a field fitted in the stiffness norm, then an autoencoder over its projected features. */
export async function trainFieldModel(
  { body, support, displacements }: SnapshotSet,
  training: Training,
  random: Random,
  fit: Fit,
  progress: Progress = () => undefined,
): Promise<SnapshotModel> {
  const snapshots = { ...gatherSnapshots(body, displacements, [], random), exact: true };
  const { field, coordinates: fitted } = await trainBasis(
    body,
    snapshots,
    support,
    [],
    training,
    random,
    new WorkerPool(1),
    progress,
  );
  const shares = massShares(body);
  const basis = evaluateField(field, body.volume.positions);
  // What the encoder will be given is the projected features, which are these coordinates times W^T M W.
  const coordinates = { ...fitted, values: nearestCoordinates(basis, snapshots.displacements, shares) };
  const design = { ...training, basisSize: undefined, latentSize: Math.min(training.latentSize, basis.columns) };
  const autoencoder = createAutoencoder(basis.columns, design, random);
  fit(autoencoder, coordinates);
  const { encoder, latentMap } = autoencoder;
  const whitening = solveSymmetric(transposedMultiply(basis, scaleRows(basis, shares)), encoder.whitening, RIDGE);
  return {
    field,
    encoder: { ...encoder, whitening },
    latentMap,
    codes: codesOf(autoencoder, coordinates),
    coordinates,
  };
}

/** The least-squares z of W z = u, weighted by mass, as one row for each column u. */
function nearestCoordinates(basis: Matrix, snapshots: Matrix, shares: Float64Array): Matrix {
  const weighted = scaleRows(basis, shares);
  return transpose(solveSymmetric(transposedMultiply(weighted, basis), transposedMultiply(weighted, snapshots), RIDGE));
}
