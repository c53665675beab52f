import type { Volume } from '../geometry/mesh.js';
import { heldPoints, type Support } from '../geometry/support.js';
import { BlockMatrix } from '../numerics/block-matrix.js';
import { symmetricEigen } from '../numerics/decompositions.js';
import {
  fromColumns,
  multiply,
  reshape,
  scaleColumns,
  scaleRows,
  sliceColumns,
  transposedMultiply,
  zeros,
  type Matrix,
} from '../numerics/matrix.js';
import { Random } from '../numerics/random.js';
import { SparseCholesky, type Precision } from '../numerics/sparse-cholesky.js';
import { range } from '../numerics/statistics.js';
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
  private factoredIn?: Support;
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
    this.factoredIn = undefined;
    this.body = new ElasticBody(this.volume, material);
    this.stiffness = this.body.restStiffness();
  }

  /**
   * Returns false if the body is factored in that support and its material already.
   * @throws NotPositiveDefiniteError if a piece of the body can still move freely
   */
  hold(support: Support): boolean {
    if (support === this.factoredIn) return false;
    this.factoredIn = undefined;
    this.held = heldPoints(support, this.volume.positions);
    const matrix = new BlockMatrix(this.body.pattern);
    matrix.values.set(this.stiffness.values);
    matrix.hold(this.held);
    this.cholesky.factor(matrix);
    this.factoredIn = support;
    return true;
  }

  /** K^-1 forces */
  respond(forces: Matrix, precision?: Precision): Matrix {
    const free = this.unheld(forces);
    return this.cholesky.solveAll(free, precision, free);
  }

  /** The loads whose responses are about the lowest modes. */
  inertialLoads(count: number): Matrix {
    const { positions } = this.volume;
    const random = new Random(1);
    const offsets = reshape(
      positions.map((x, i) => x - positions[i % 3]),
      3,
    );
    // Smooth starts are near the low modes already.
    const starts = range(count + SPARE_MODES).map(() => {
      const [shift, slope] = [random.normals(3), reshape(random.normals(9, 3 / this.body.size), 3)];
      return multiply(offsets, slope).data.map((move, i) => move + shift[i % 3]);
    });
    let loads = this.weighed(fromColumns(starts));
    for (let sweep = 0; sweep < SWEEPS; sweep++) loads = this.weighed(this.modesOf(loads).shapes);
    return sliceColumns(loads, 0, count);
  }

  /** The Ritz modes within the span of the responses to some loads. */
  modesOf(loads: Matrix): Modes {
    const F = this.unheld(loads);
    const U = this.cholesky.solveAll(F);
    const work = transposedMultiply(U, F);
    const scales = range(work.rows)
      .map((i) => work.data[i * (work.rows + 1)] ** -0.5)
      .map((factor) => (factor < Infinity ? factor : 0));
    const energies = symmetricEigen(scaleRows(scaleColumns(work, scales), scales));
    const kept = energies.values.filter((value) => value > DEPENDENT * energies.values[0]);
    const unit = scaleColumns(
      scaleRows(sliceColumns(energies.vectors, 0, kept.length), scales),
      kept.map((value) => value ** -0.5),
    );
    const { values, vectors } = symmetricEigen(
      transposedMultiply(unit, multiply(transposedMultiply(U, this.weighed(U)), unit)),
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
  stiffnessChanges(shapes: Matrix, { lambda, mu }: { lambda: number; mu: number }, factors: Matrix): Matrix[] {
    const { shapeGradients: g, volumes } = this.body;
    const { tetrahedra } = this.volume;
    const { data: u, columns: count } = shapes;
    const changes = range(factors.columns).map(() => zeros(shapes.rows, count));
    const [G, forces] = [new Float64Array(9), new Float64Array(12 * count)];
    for (let element = 0; element < volumes.length; element++) {
      for (let shape = 0; shape < count; shape++) {
        for (let i = 0; i < 3; i++) {
          // prettier-ignore
          let x = 0, y = 0, z = 0;
          for (let corner = 4 * element; corner < 4 * element + 4; corner++) {
            const move = u[(3 * tetrahedra[corner] + i) * count + shape];
            x += move * g[3 * corner];
            y += move * g[3 * corner + 1];
            z += move * g[3 * corner + 2];
          }
          G[3 * i] = x;
          G[3 * i + 1] = y;
          G[3 * i + 2] = z;
        }
        const pressure = lambda * (G[0] + G[4] + G[8]);
        for (let i = 0; i < 3; i++) {
          // prettier-ignore
          const x = mu * (G[3 * i] + G[i]), y = mu * (G[3 * i + 1] + G[3 + i]), z = mu * (G[3 * i + 2] + G[6 + i]);
          for (let a = 0, at = 12 * element; a < 4; a++, at += 3)
            forces[(3 * a + i) * count + shape] = x * g[at] + y * g[at + 1] + z * g[at + 2] + pressure * g[at + i];
        }
      }
      for (let column = 0; column < factors.columns; column++) {
        const factor = factors.data[element * factors.columns + column];
        if (factor < NEGLIGIBLE_FACTOR) continue;
        const [{ data }, weight] = [changes[column], factor * volumes[element]];
        for (let a = 0, from = 0; a < 4; a++) {
          for (let to = 3 * count * tetrahedra[4 * element + a], end = to + 3 * count; to < end; to++)
            data[to] += weight * forces[from++];
        }
      }
    }
    return changes;
  }

  /** M shapes */
  private weighed({ data, columns }: Matrix): Matrix {
    return reshape(scaleRows(reshape(data, 3 * columns), this.body.masses).data, columns);
  }

  private unheld({ data, columns }: Matrix): Matrix {
    const copy = data.slice();
    this.held.forEach((isHeld, vertex) => isHeld && copy.fill(0, 3 * vertex * columns, 3 * (vertex + 1) * columns));
    return reshape(copy, columns);
  }
}
