import type { Volume } from '../../geometry/mesh.js';
import { sampleByWeight, selectPoints } from '../../geometry/sampling.js';
import { tetrahedronCenters, tetrahedronVolumes } from '../../geometry/volume.js';
import {
  columnsOf,
  fromColumns,
  multiply,
  reshape,
  rowOf,
  selectRows,
  transpose,
  transposedMultiply,
  transposedTimes,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { sparseNonNegativeFit } from '../../numerics/nonnegative.js';
import type { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { addScaled, norm } from '../../numerics/vector.js';
import { NeoHookean, type Material } from '../neo-hookean.js';
import { stiffenedVolumes, stiffnessFactors } from '../stiffness-field.js';
import { cubatureAt, ReducedElasticity, type Cubature } from './elasticity.js';
import { importanceOf, referenceCubature, unitModes } from './reference.js';
import type { ReducedSpace } from './space.js';

export interface CubatureOptions {
  kind: 'optimised' | 'random' | 'exact';
  /** The most points, unless the kind is `exact`. */
  points: number;
}

export const DEFAULT_CUBATURE: CubatureOptions = { kind: 'optimised', points: 240 };

const CANDIDATES = 1500;
/** The poses are each mode at a small size, which fixes the stiffness at rest, and some large ones at random. */
const SMALL_CODE = 0.01;
const LARGE_POSES = 24;
/** The share of the reduced forces that the chosen points may miss. */
const TOLERANCE = 0.01;
/** Points of the reference whose strains are held at once. */
const CHUNK = 100;

/** Points in a mesh's elements: at their centres, unless they are optimised. */
export function cubatureOf(
  space: ReducedSpace,
  mesh: Volume,
  material: Material,
  { kind, points }: CubatureOptions,
  random: Random,
): Cubature {
  if (kind === 'optimised') {
    const reference = referenceCubature(space, mesh, material, random);
    return reference.weights.length > points ? optimiseCubature(space, reference, material, points, random) : reference;
  }
  const { chosen, weights } = sampleByWeight(tetrahedronVolumes(mesh), kind === 'exact' ? Infinity : points, random);
  return cubatureAt(space, { points: tetrahedronCenters(mesh, chosen), weights });
}

/**
 * Chooses points and non-negative weights that reproduce the reduced forces in sample poses (An, Kim and James 2008).
 * @param largePoses by default random ones, for codes of about unit variance
 */
export function optimiseCubature(
  space: ReducedSpace,
  reference: Cubature,
  material: Material,
  most: number,
  random: Random,
  largePoses: Float64Array[] = range(LARGE_POSES).map(() => random.normals(space.latentSize, random.uniform(0.2, 1))),
): Cubature {
  const subset = (points: number[]): Matrix =>
    selectRows(
      reference.gradients,
      points.flatMap((point) => range(9).map((i) => 9 * point + i)),
    );
  const exact = new ReducedElasticity(reference, material);
  // Forces are compared in the norm of the inverse stiffness, in which soft and stiff modes count alike.
  const evenly = unitModes(space, exact);
  const modes = transpose(evenly);
  const modePoses = range(modes.rows).map((i) =>
    rowOf(modes, i).map((component, _, mode) => (SMALL_CODE * component) / norm(mode)),
  );
  const poses = [...modePoses, ...largePoses];
  const sample = sampleByWeight(importanceOf(space, reference, evenly), CANDIDATES, random);
  const candidates = subset(sample.chosen);

  const stiffness = stiffnessFactors(material.variation, selectPoints(reference.points, sample.chosen));

  const size = space.latentSize;
  const zs = fromColumns(poses.map((q) => space.decode(q)));
  const forces = totalForces(reference, zs, material);
  const strains = columnsOf(multiply(candidates, zs));
  const law = new NeoHookean(material);
  const rows = zeros(sample.chosen.length, size * poses.length);
  const target = new Float64Array(rows.columns);
  poses.forEach((q, pose) => {
    const toLatent = multiply(transpose(space.jacobian(q)), evenly);
    const wanted = transposedTimes(toLatent, forces[pose]);
    const scale = 1 / (norm(wanted) || 1);
    addScaled(target.subarray(size * pose, size * (pose + 1)), scale, wanted);
    law.energy(strains[pose], stiffness);
    const densities = multiply(forceDensities(candidates, strains[pose]), toLatent);
    for (let point = 0; point < densities.rows; point++)
      for (let i = 0; i < size; i++)
        rows.data[point * rows.columns + size * pose + i] = scale * densities.data[point * size + i];
  });
  const { chosen, weights } = sparseNonNegativeFit(rows, target, most, TOLERANCE);
  const kept = chosen.map((i) => sample.chosen[i]);
  return { points: selectPoints(reference.points, kept), gradients: subset(kept), weights: Float64Array.from(weights) };
}

/** dE / dz for each column of `zs`. The reference is large, so it is read once for them all. */
function totalForces({ points, weights, gradients }: Cubature, zs: Matrix, material: Material): Float64Array[] {
  const law = new NeoHookean(material);
  const volumes = stiffenedVolumes(material.variation, points, weights);
  const forces = zeros(zs.rows, zs.columns);
  for (let first = 0; first < volumes.length; first += CHUNK) {
    const part = reshape(gradients.data.subarray(9 * first * zs.rows, 9 * (first + CHUNK) * zs.rows), zs.rows);
    const tables = columnsOf(multiply(part, zs));
    for (const table of tables) law.energy(table, volumes.subarray(first, first + CHUNK));
    addScaled(forces.data, 1, transposedMultiply(part, fromColumns(tables)).data);
  }
  return columnsOf(forces);
}

/** d psi / dz: one row for each point. */
function forceDensities({ data, rows, columns }: Matrix, stresses: Float64Array): Matrix {
  const forces = zeros(rows / 9, columns);
  for (let row = 0; row < rows; row += 3) {
    // prettier-ignore
    const x = stresses[row], y = stresses[row + 1], z = stresses[row + 2];
    for (let j = 0, from = row * columns, to = Math.floor(row / 9) * columns; j < columns; j++, from++)
      forces.data[to + j] += x * data[from] + y * data[from + columns] + z * data[from + 2 * columns];
  }
  return forces;
}
