import type { ElasticBody } from '../../fem/body.js';
import type { Continuum } from '../../fields/training/feature-space.js';
import { stiffnessWithMass } from '../../fields/training/modes.js';
import { exactView, type View } from '../../fields/view.js';
import { scatterPoints } from '../../geometry/quadrature.js';
import { embedPoints, interpolate } from '../../geometry/queries/embedding.js';
import { tetrahedronVolumes } from '../../geometry/volume.js';
import type { BlockMatrix } from '../../numerics/block-matrix.js';
import { fromColumns, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range, sum } from '../../numerics/statistics.js';
import { addScaled, innerProduct } from '../../numerics/vector.js';
import type { Lift } from '../lift/index.js';

/** The shapes that a model is trained on: the filmed ones, then the simulated. Matrices have one to a column. */
export interface Snapshots {
  filmedCount: number;
  /** Whether all are given in 3D, so that the forces which hold them are true loads and not the lift's guesses. */
  exact?: boolean;
  displacements: Matrix;
  /** The gradient of the elastic energy: the forces that hold the mesh in each shape. */
  forces: Matrix;
  /** Factors under which every simulated load counts alike. */
  weights: number[];
  /** K at rest, and K + sigma M, in whose norm shapes are compared. */
  stiffness: BlockMatrix;
  metric: BlockMatrix;
  continuum: Continuum;
}

/** The film's weight beside that of all the simulated loads. More would spend modes on the tracks' noise. */
const FILM_WEIGHT = 0.1;
const MOST_QUADRATURE_POINTS = 10_000;
const POINTS_PER_ELEMENT = 2;

export function gatherSnapshots(
  body: ElasticBody,
  filmed: Float64Array[],
  simulated: Float64Array[],
  random: Random,
): Snapshots {
  const shapes = [...filmed, ...simulated];
  const displacements = fromColumns(shapes);
  const stiffness = body.restStiffness();
  const { metric, springs } = stiffnessWithMass(
    stiffness,
    body.masses,
    simulated.length > 0 ? fromColumns(simulated) : displacements,
    (u) => (simulated.length > 0 ? body.forcesHolding(u) : stiffness.times(u)),
  );

  // A fit's error stiffens the model by its energy beside the shape's true one. K takes a turn for a strain, and would
  // make a slender body's wide swing seem thousands of times the work that it is, and its errors harmless.
  const squares = shapes.map((u) =>
    simulated.length > 0
      ? 2 * body.energy(u, new Float64Array(u.length)) + sum(u.map((x, i) => springs[Math.floor(i / 3)] * x * x))
      : innerProduct(u, metric.times(u)),
  );
  const filmSquare = sum(squares.slice(0, filmed.length));
  const pointCount = Math.min(MOST_QUADRATURE_POINTS, POINTS_PER_ELEMENT * body.elementCount);
  // A run's mesh is graded, so half of the points go by element: a thin part has small ones, and much of the strain.
  const densities = tetrahedronVolumes(body.volume).map((volume) => 1 + body.totalVolume / body.elementCount / volume);
  return {
    filmedCount: filmed.length,
    displacements,
    forces: fromColumns(shapes.map((u) => body.forcesHolding(u))),
    weights: squares.map(
      (square, i) => (i < filmed.length ? filmSquare / FILM_WEIGHT : square * simulated.length) ** -0.5,
    ),
    stiffness,
    metric,
    continuum: {
      material: body.material,
      ...scatterPoints(body.volume, pointCount, random, simulated.length > 0 ? densities : undefined),
      positions: body.volume.positions,
      springs,
    },
  };
}

/** What the camera would have seen of each simulated shape. */
export function simulatedViews(body: ElasticBody, { points, tied, frames }: Lift, simulated: Float64Array[]): View[] {
  const embedding = embedPoints(body.volume, points);
  const seen = range(tied.length).filter((point) => tied[point]);
  return simulated.map((u) =>
    exactView(frames[0].view.projection, addScaled(interpolate(embedding, u), 1, points), seen),
  );
}
