import type { Volume } from '../geometry/mesh.js';
import { heldPoints, type Support } from '../geometry/support.js';
import { BlockMatrix } from '../numerics/block-matrix.js';
import { symmetricEigen } from '../numerics/decompositions.js';
import {
  columnsOf,
  fromRows,
  multiply,
  reshape,
  scaleColumns,
  scaleRows,
  sliceColumns,
  transpose,
  transposedMultiply,
  type Matrix,
} from '../numerics/matrix.js';
import { Random } from '../numerics/random.js';
import { SparseCholesky } from '../numerics/sparse-cholesky.js';
import { range } from '../numerics/statistics.js';
import { innerProduct } from '../numerics/vector.js';
import { ElasticBody } from './body.js';
import type { Material } from './neo-hookean.js';

/** Displacements that are orthonormal in K and orthogonal in M, as columns, with the lowest frequency first. */
export interface Modes {
  shapes: Matrix;
  /** K times each. */
  forces: Matrix;
  /** In radians a second. */
  frequencies: number[];
}

/** Of inverse iteration, and the vectors that it carries beyond those asked for. */
const SWEEPS = 3;
const SPARE_MODES = 2;
/** Directions with less than this share of the largest's energy are repeats of others. */
const DEPENDENT = 1e-9;
const NEGLIGIBLE_FACTOR = 0.005;

/** A body's small motions about its rest shape, under one support after another. Matrices hold one shape to a column. */
export class LinearBody {
  private body: ElasticBody;
  private stiffness: BlockMatrix;
  private held: Uint8Array;
  private readonly cholesky: SparseCholesky;

  constructor(
    readonly volume: Volume,
    material: Material,
  ) {
    this.body = new ElasticBody(volume, material);
    this.stiffness = this.body.restStiffness();
    this.held = new Uint8Array(this.body.vertexCount);
    this.cholesky = new SparseCholesky(this.body.pattern, volume.positions);
  }

  get elastic(): ElasticBody {
    return this.body;
  }

  /** `hold` must follow. */
  changeMaterial(material: Material): void {
    if (material === this.body.material) return;
    this.body = new ElasticBody(this.volume, material);
    this.stiffness = this.body.restStiffness();
  }

  /** @throws NotPositiveDefiniteError if a piece of the body can still move freely */
  hold(support: Support): void {
    this.held = heldPoints(support, this.volume.positions);
    const matrix = new BlockMatrix(this.body.pattern);
    matrix.values.set(this.stiffness.values);
    matrix.hold(this.held);
    this.cholesky.factor(matrix);
  }

  /** K^-1 forces */
  respond(forces: Float64Array): Float64Array {
    return this.cholesky.solve(this.unheld(forces));
  }

  /** The loads whose responses are about the lowest modes. */
  inertialLoads(count: number): Float64Array[] {
    const { masses } = this.body;
    const weigh = (u: Float64Array): Float64Array => u.map((move, i) => move * masses[Math.floor(i / 3)]);
    const random = new Random(1);
    // Smooth starts are near the low modes already.
    let loads = range(count + SPARE_MODES).map(() => {
      const [shift, slope] = [random.normals(3), reshape(random.normals(9, 3 / this.body.size), 3)];
      const moves = multiply(
        reshape(
          this.volume.positions.map((x, i) => x - this.volume.positions[i % 3]),
          3,
        ),
        slope,
      );
      return weigh(moves.data.map((move, i) => move + shift[i % 3]));
    });
    for (let sweep = 0; sweep < SWEEPS; sweep++) loads = columnsOf(this.modesOf(loads).shapes).map(weigh);
    return loads.slice(0, count);
  }

  /** The Ritz modes within the span of the responses to some loads. */
  modesOf(loads: Float64Array[]): Modes {
    const responses = loads.map((load) => this.respond(load));
    const scales = loads
      .map((load, i) => innerProduct(load, responses[i]) ** -0.5)
      .map((factor) => (factor < Infinity ? factor : 0));
    const U = scaleColumns(transpose(fromRows(responses)), scales);
    const F = scaleColumns(transpose(fromRows(loads.map((load) => this.unheld(load)))), scales);
    const energies = symmetricEigen(transposedMultiply(U, F));
    const kept = energies.values.filter((value) => value > DEPENDENT * energies.values[0]);
    const unit = scaleColumns(
      sliceColumns(energies.vectors, 0, kept.length),
      kept.map((value) => value ** -0.5),
    );
    const weighted = reshape(scaleRows(reshape(U.data, 3 * U.columns), this.body.masses).data, U.columns);
    const { values, vectors } = symmetricEigen(
      transposedMultiply(unit, multiply(transposedMultiply(U, weighted), unit)),
    );
    const mix = multiply(unit, vectors);
    return {
      shapes: multiply(U, mix),
      forces: multiply(F, mix),
      frequencies: [...values].map((value) => Math.max(value, DEPENDENT * values[0]) ** -0.5),
    };
  }

  /**
   * dK u for some shapes u, where dK is the stiffness of another isotropic solid on this mesh: one with these Lamé
   * parameters, times the stiffness field, and times each column of `factors` in turn, which has a row for each element.
   */
  stiffnessChanges(
    shapes: Float64Array[],
    { lambda, mu }: { lambda: number; mu: number },
    factors: Matrix,
  ): Float64Array[][] {
    const { body } = this;
    const changes = range(factors.columns).map(() => shapes.map((u) => new Float64Array(u.length)));
    const [stress, scaled] = [new Float64Array(9), new Float64Array(9)];
    shapes.forEach((u, shape) => {
      for (let element = 0; element < body.elementCount; element++) {
        const F = body.deformationGradient(u, element);
        const pressure = lambda * (F[0] + F[4] + F[8] - 3) - 2 * mu;
        for (let i = 0; i < 3; i++)
          for (let j = 0; j < 3; j++) stress[3 * i + j] = mu * (F[3 * i + j] + F[3 * j + i]) + (i === j ? pressure : 0);
        for (let column = 0; column < factors.columns; column++) {
          const factor = factors.data[element * factors.columns + column];
          if (factor < NEGLIGIBLE_FACTOR) continue;
          for (let i = 0; i < 9; i++) scaled[i] = factor * stress[i];
          body.addElementForces(element, scaled, changes[column][shape]);
        }
      }
    });
    return changes;
  }

  private unheld(forces: Float64Array): Float64Array {
    const copy = forces.slice();
    this.held.forEach((isHeld, vertex) => isHeld && copy.fill(0, 3 * vertex, 3 * vertex + 3));
    return copy;
  }
}
