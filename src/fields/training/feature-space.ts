import { lameParameters, NeoHookean, type Material } from '../../fem/neo-hookean.js';
import { stiffenedVolumes } from '../../fem/stiffness-field.js';
import type { Quadrature } from '../../geometry/quadrature.js';
import { invertSymmetric, solveSymmetric } from '../../numerics/decompositions.js';
import { CurvatureMemory } from '../../numerics/lbfgs.js';
import { turnToRotation } from '../../numerics/mat3.js';
import {
  fromColumns,
  matrixOf,
  multiply,
  reshape,
  rowOf,
  scaleRows,
  selectRows,
  symmetricProduct,
  times,
  transpose,
  transposedMultiply,
  transposedTimes,
  type Matrix,
} from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/statistics.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';
import {
  featureGradients,
  hiddenFeatures,
  outputFeatures,
  supportFactors,
  unsealed,
  type BasisField,
} from '../basis-field.js';

/** The solid that a mesh stands for. */
export interface Continuum extends Quadrature {
  material: Material;
  /** The mesh's vertices, and sigma times the mass of each. */
  positions: Float64Array;
  springs: Float64Array;
}

const RIDGE = 1e-7;
const POINTS_AT_ONCE = 64;
/**
 * A shape stops once a step promises less than `gain` of its strain energy; only a slender body needs all the steps. One
 * that is held close, to be replayed, takes a fixed few: relaxed further, it no longer simulates as its mesh does.
 */
const RELAXATION = { free: { steps: 120, gain: 3e-4 }, close: { steps: 20, gain: 0 } };

/**
 * Every displacement that a field's last layer can express, with energies from the field's own derivative. A shape is
 * x, y, z for each feature; matrices of shapes have one to a column.
 */
export class FeatureSpace {
  /** K + sigma M, and its second part alone. */
  readonly metric: Matrix;
  private readonly springs: Matrix;
  private readonly features: Matrix;
  private readonly gradients: Matrix;
  private readonly meanGradients: Matrix;
  private readonly volumes: Float64Array;

  constructor(
    field: BasisField,
    private readonly solid: Continuum,
  ) {
    this.features = outputFeatures(
      hiddenFeatures(field, solid.positions),
      supportFactors(unsealed(field), solid.positions),
    );
    this.gradients = featureGradients(field, solid.points);
    this.volumes = stiffenedVolumes(solid.material.variation, solid.points, solid.volumes);
    const count = this.features.columns;
    const size = 3 * count;
    const byPoint = reshape(this.gradients.data, size);
    const total = sum(this.volumes);
    this.meanGradients = reshape(
      transposedTimes(byPoint, this.volumes).map((slope) => slope / total),
      count,
    );
    const products = symmetricProduct(byPoint, scaleRows(byPoint, this.volumes)).data;
    /** The integral of feature a's derivative along i times feature b's along j. */
    const integral = (a: number, i: number, b: number, j: number): number =>
      products[(i * count + a) * size + j * count + b];
    const mass = transposedMultiply(this.features, scaleRows(this.features, solid.springs)).data;
    const { lambda, mu } = lameParameters(solid.material);
    this.springs = matrixOf(size, size, (row, column) =>
      row % 3 === column % 3 ? mass[Math.floor(row / 3) * count + Math.floor(column / 3)] : 0,
    );
    this.metric = matrixOf(size, size, (row, column) => {
      const [a, i, b, j] = [Math.floor(row / 3), row % 3, Math.floor(column / 3), column % 3];
      const shear =
        integral(a, j, b, i) + (i === j ? integral(a, 0, b, 0) + integral(a, 1, b, 1) + integral(a, 2, b, 2) : 0);
      return lambda * integral(a, i, b, j) + mu * shear + this.springs.data[row * size + column];
    });
  }

  /** The shapes' displacements at the mesh's vertices. */
  atVertices({ data, columns }: Matrix): Matrix {
    return reshape(multiply(this.features, reshape(data, 3 * columns)).data, columns);
  }

  /**
   * The shapes nearest to some displacements of the mesh.
   * @param forces the mesh's K u
   * @param closeness how many times more than the metric does it minds positions beside strains
   */
  project(displacements: Matrix, forces: Matrix, closeness: number): Matrix {
    return solveSymmetric(this.metricAt(closeness), this.loads(displacements, forces, closeness), RIDGE);
  }

  /**
   * Moves the shapes toward their own nonlinear equilibrium under the forces that hold the mesh in the given displacements.
   * A turned shape that is merely fitted keeps small stretches, which would make the model far too stiff.
   */
  relax(start: Matrix, displacements: Matrix, forces: Matrix, closeness: number): Matrix {
    const loads = transpose(this.loads(displacements, forces, closeness));
    const inverse = invertSymmetric(this.metricAt(closeness), RIDGE);
    const shapes = transpose(start);
    const { steps, gain } = RELAXATION[closeness > 1 ? 'close' : 'free'];
    // All shapes take their L-BFGS steps together, so that the work is a few large products.
    const searches = this.evaluate(
      range(shapes.rows).map((i) => rowOf(shapes, i)),
      loads,
      closeness,
    ).map((best, row) => {
      const R = this.rotationOf(best.shape);
      const turned = (shape: Float64Array, by: Matrix): Float64Array => multiply(reshape(shape, 3), by).data;
      const solve = (forces: Float64Array): Float64Array => turned(times(inverse, turned(forces, R)), transpose(R));
      return { row, best, solve, length: 1, memory: new CurvatureMemory(steps) };
    });
    let going = searches;
    for (let step = 1; step <= steps; step++) {
      const moves = going
        .map((search) => ({ search, move: search.memory.descent(search.best.gradient, search.solve) }))
        .filter(({ search: { best }, move }) => -innerProduct(move, best.gradient) > gain * best.strain);
      going = moves.map(({ search }) => search);
      if (going.length === 0) break;
      const trials = moves.map(({ search, move }) => addScaled(search.best.shape.slice(), search.length, move));
      const rows = going.map(({ row }) => row);
      this.evaluate(trials, selectRows(loads, rows), closeness).forEach((trial, i) => {
        const search = going[i];
        search.memory.learn(search.best.shape, trial.shape, search.best.gradient, trial.gradient);
        if (trial.energy < search.best.energy) Object.assign(search, { best: trial, length: 1 });
        else search.length /= 2;
      });
    }
    return fromColumns(searches.map(({ best }) => best.shape));
  }

  /** For each shape c: E(c) + closeness c^T sigma M c / 2 - load . c, its gradient, and E(c). `loads` has one row for each. */
  evaluate(
    shapes: Float64Array[],
    loads: Matrix,
    closeness: number = 1,
  ): { shape: Float64Array; energy: number; gradient: Float64Array; strain: number }[] {
    const { volumes } = this;
    const law = new NeoHookean(this.solid.material);
    const count = shapes.length;
    // Row 3 p + j, column i count + s holds du_i/dx_j of shape s at point p, and then its stress.
    const table = multiply(this.gradients, reshape(fromColumns(shapes).data, 3 * count));
    const offsets = range(9).map((entry) => (3 * (entry % 3) + Math.floor(entry / 3)) * count);
    const [part, energies] = [new Float64Array(9 * POINTS_AT_ONCE), new Float64Array(count)];
    for (let first = 0; first < volumes.length; first += POINTS_AT_ONCE) {
      const weights = volumes.subarray(first, first + POINTS_AT_ONCE);
      for (let s = 0; s < count; s++) {
        for (let point = 0, at = 9 * count * first + s; point < weights.length; point++, at += 9 * count)
          for (let i = 0; i < 9; i++) part[9 * point + i] = table.data[at + offsets[i]];
        energies[s] += law.energy(part, weights);
        for (let point = 0, at = 9 * count * first + s; point < weights.length; point++, at += 9 * count)
          for (let i = 0; i < 9; i++) table.data[at + offsets[i]] = part[9 * point + i];
      }
    }
    const forces = transpose(reshape(transposedMultiply(this.gradients, table).data, count));
    return shapes.map((shape, s) => {
      const pull = times(this.springs, shape).map((force) => closeness * force);
      const energy = energies[s] + innerProduct(shape, pull) / 2 - innerProduct(shape, rowOf(loads, s));
      const gradient = addScaled(difference(pull, rowOf(loads, s)), 1, rowOf(forces, s));
      return { shape, energy, gradient, strain: energies[s] };
    });
  }

  /** How a shape turns the bulk of the body. Its stiffness is about R K R^T, and far from K if a heavy head swings round. */
  private rotationOf(shape: Float64Array): Matrix {
    const F = transpose(multiply(this.meanGradients, reshape(shape, 3)));
    for (let i = 0; i < 9; i += 4) F.data[i] += 1;
    turnToRotation(F.data);
    return F;
  }

  private metricAt(closeness: number): Matrix {
    return { ...this.metric, data: addScaled(this.metric.data.slice(), closeness - 1, this.springs.data) };
  }

  /** The forces, and the springs' pull toward the displacements, on the features. */
  private loads(displacements: Matrix, forces: Matrix, closeness: number): Matrix {
    const pulls = scaleRows(
      reshape(displacements.data, 3 * displacements.columns),
      this.solid.springs.map((spring) => closeness * spring),
    );
    addScaled(pulls.data, 1, forces.data);
    return reshape(transposedMultiply(this.features, pulls).data, forces.columns);
  }
}
