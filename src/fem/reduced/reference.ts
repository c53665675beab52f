import { boundsOf, type Box, type Volume } from '../../geometry/mesh.js';
import { scatterPoints, type Quadrature } from '../../geometry/quadrature.js';
import { tetrahedronCenters } from '../../geometry/volume.js';
import { whitening } from '../../numerics/decompositions.js';
import { multiply, rowOf, transpose, transposedMultiply, zeros, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range, sum } from '../../numerics/statistics.js';
import type { Material } from '../neo-hookean.js';
import { cubatureAt, ReducedElasticity, type Cubature } from './elasticity.js';
import type { ReducedSpace } from './space.js';

const SURVEY_POINTS = 3000;
const REFERENCE_POINTS = 10_000;
/** Along each side of the grid in which the survey's findings are pooled. */
const CELLS = 12;

/**
 * Enough points to stand for the exact energy. A survey finds where the modes strain; half of the points go there, and
 * half are spread evenly.
 */
export function referenceCubature(space: ReducedSpace, mesh: Volume, material: Material, random: Random): Cubature {
  const cubatureOf = ({ points, volumes }: Quadrature): Cubature => cubatureAt(space, { points, weights: volumes });
  const survey = scatterPoints(mesh, SURVEY_POINTS, random);
  const surveyed = cubatureOf(survey);
  const importance = importanceOf(space, surveyed, unitModes(space, new ReducedElasticity(surveyed, material)));

  const bounds = boundsOf(mesh.positions);
  const [found, searched] = [new Float64Array(CELLS ** 3), new Float64Array(CELLS ** 3)];
  cellsOf(survey.points, bounds).forEach((cell, point) => {
    found[cell] += importance[point];
    searched[cell] += survey.volumes[point];
  });
  const usual = sum(found) / sum(searched);
  const densities = cellsOf(tetrahedronCenters(mesh, range(mesh.tetrahedra.length / 4)), bounds).map(
    (cell) => 1 + (found[cell] > 0 ? found[cell] / searched[cell] / usual : 1),
  );
  return cubatureOf(scatterPoints(mesh, REFERENCE_POINTS, random, densities));
}

/** Latent directions, as columns, in which the stiffness at rest is the identity. */
export function unitModes(space: ReducedSpace, elasticity: ReducedElasticity): Matrix {
  const atRest = space.jacobian(new Float64Array(space.latentSize));
  const stiffness = elasticity.stiffnessAt(new Float64Array(space.basisSize));
  return whitening(multiply(multiply(atRest, stiffness), transpose(atRest)), 1e-12);
}

/**
 * For each point, the largest share that it has in any mode's strain. A thin stem holds little of the volume, but all
 * the energy of the softest modes, and must not be passed over.
 */
export function importanceOf(space: ReducedSpace, { gradients, weights }: Cubature, modes: Matrix): Float64Array {
  const { data, columns } = multiply(
    gradients,
    transposedMultiply(space.jacobian(new Float64Array(space.latentSize)), modes),
  );
  const strains = zeros(weights.length, columns);
  const totals = new Float64Array(columns);
  for (let point = 0; point < weights.length; point++) {
    for (let entry = 0; entry < 9; entry++) {
      const [row, mirror] = [
        (9 * point + entry) * columns,
        (9 * point + 3 * (entry % 3) + Math.floor(entry / 3)) * columns,
      ];
      for (let mode = 0; mode < columns; mode++) {
        const share = weights[point] * (data[row + mode] + data[mirror + mode]) ** 2;
        strains.data[point * columns + mode] += share;
        totals[mode] += share;
      }
    }
  }
  return weights.map((_, point) =>
    Math.max(...rowOf(strains, point).map((strain, mode) => strain / (totals[mode] || 1))),
  );
}

function cellsOf(points: Float64Array, { min, max }: Box): Float64Array {
  const along = (point: number, axis: number): number =>
    Math.min(CELLS - 1, Math.floor((CELLS * (points[3 * point + axis] - min[axis])) / (max[axis] - min[axis])));
  return new Float64Array(points.length / 3).map((_, i) => along(i, 0) + CELLS * (along(i, 1) + CELLS * along(i, 2)));
}
