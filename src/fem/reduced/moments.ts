import { selectPoints } from '../../geometry/sampling.js';
import {
  matrixOf,
  multiply,
  reshape,
  rowOf,
  scaleRows,
  symmetricProduct,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';
import type { Patch } from '../loads.js';
import { addToCorner, RIGID_UNKNOWNS, type Configuration, type ReducedSpace, type Term } from './space.js';

/*
 * A point's position is linear in its features (1, x0 - center, the entries of W(x0)): x = sum_a feature_a c_a. The
 * coefficients c_a are the origin, the columns of R, and those columns times each z_j. So any sum over the mesh of
 * squared distances is a quadratic form in c, whose matrix of moments is worked out once.
 */

export const AFFINE_FEATURES = 4;
/** Vertices whose features are held at once. */
const CHUNK = 4096;

function featureCount(basisSize: number): number {
  return AFFINE_FEATURES + 3 * basisSize;
}

/** sum_v share_v features_v features_v^T. Its first row is the patch's mean features. */
export function momentsOf(space: ReducedSpace, positions: Float64Array, { vertices, shares }: Patch): Matrix {
  const count = featureCount(space.basisSize);
  const moments = zeros(count, count);
  for (let first = 0; first < vertices.length; first += CHUNK) {
    const points = selectPoints(positions, vertices.slice(first, first + CHUNK));
    const basis = reshape(space.basisAt(points).data, 3 * space.basisSize);
    const features = zeros(basis.rows, count);
    for (let i = 0; i < basis.rows; i++) {
      const row = rowOf(features, i);
      row[0] = 1;
      for (let axis = 0; axis < 3; axis++) row[1 + axis] = points[3 * i + axis] - space.center[axis];
      row.set(rowOf(basis, i), AFFINE_FEATURES);
    }
    addScaled(
      moments.data,
      1,
      symmetricProduct(features, scaleRows(features, shares.slice(first, first + CHUNK))).data,
    );
  }
  return moments;
}

/** The r x r matrix that gives the mean square displacement of a change in z. */
export function metricOf({ rows, data }: Matrix): Matrix {
  const size = (rows - AFFINE_FEATURES) / 3;
  const metric = zeros(size, size);
  for (let first = AFFINE_FEATURES; first < rows; first += size) {
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) metric.data[i * size + j] += data[(first + i) * rows + first + j];
  }
  return metric;
}

/** The moments with which a spring pulls only a patch's mean: the outer product of its mean features. */
export function meanMomentsOf({ rows, data }: Matrix): Matrix {
  return matrixOf(rows, rows, (a, b) => data[a] * data[b]);
}

/** The mean over a patch of the displacement that a change of the coefficients makes. */
export function meanDisplacement(moments: Matrix, change: Float64Array): Vec3 {
  const mean: Vec3 = [0, 0, 0];
  for (let i = 0; i < change.length; i++) mean[i % 3] += moments.data[Math.floor(i / 3)] * change[i];
  return mean;
}

/** x, y, z of each coefficient. */
export function coefficientsOf({ z, R, origin }: Configuration): Float64Array {
  const c = new Float64Array(3 * featureCount(z.length));
  c.set(origin);
  for (let axis = 0; axis < 3; axis++) {
    for (let i = 0; i < 3; i++) {
      c[3 * (1 + axis) + i] = R[3 * i + axis];
      for (let j = 0; j < z.length; j++) c[3 * (AFFINE_FEATURES + axis * z.length + j) + i] = R[3 * i + axis] * z[j];
    }
  }
  return c;
}

/** The mean over a patch of the squared displacement that a change of the coefficients makes. */
export function meanSquare(moments: Matrix, change: Float64Array): number {
  return innerProduct(change, timesVectors(moments, change));
}

/** A sum of springs and constant forces on patches. */
export interface Springs extends Term {
  /**
   * Empties the sum, and keeps its memory.
   * @param start the coefficients from which their change is measured; near the answer, so that little cancels
   */
  restart(start: Float64Array): void;
  /** Adds stiffness/2 sum_v share_v |x_v - target_v|^2. */
  pull(moments: Matrix, target: Float64Array, stiffness: number): void;
  /** Adds the work of a force shared over a patch. */
  push(moments: Matrix, newtons: Vec3): void;
}

/** Springs as one quadratic in the coefficients' change d: tr(d^T G d) / 2 - B . d. */
export class MomentTerm implements Springs {
  private readonly G: Matrix;
  private readonly B: Float64Array;

  constructor(private start: Float64Array) {
    this.G = zeros(start.length / 3, start.length / 3);
    this.B = new Float64Array(start.length);
  }

  restart(start: Float64Array): void {
    this.start = start;
    this.G.data.fill(0);
    this.B.fill(0);
  }

  pull(moments: Matrix, target: Float64Array, stiffness: number): void {
    addScaled(this.G.data, stiffness, moments.data);
    addScaled(this.B, stiffness, timesVectors(moments, difference(target, this.start)));
  }

  push(moments: Matrix, newtons: Vec3): void {
    for (let i = 0; i < this.B.length; i++) this.B[i] += moments.data[Math.floor(i / 3)] * newtons[i % 3];
  }

  energy(at: Configuration, gradient: Float64Array): number {
    const c = coefficientsOf(at);
    const change = difference(c, this.start);
    const pulls = timesVectors(this.G, change);
    const energy = innerProduct(change, pulls) / 2 - innerProduct(change, this.B);
    addScaled(gradient, 1, pullBack(at, c, addScaled(pulls, -1, this.B)));
    return energy;
  }

  /** Gauss-Newton. As R is orthogonal, the block of z is the same in every state. */
  addHessian(at: Configuration, hessian: Matrix): void {
    const { G } = this;
    const size = at.z.length;
    const width = hessian.columns;
    addToCorner(hessian, 1, metricOf(G));
    const c = coefficientsOf(at);
    // Six motions side by side: a shift moves the origin, and a turn about an axis e moves the others by e x c.
    const motions = zeros(G.rows, 3 * RIGID_UNKNOWNS);
    for (let axis = 0; axis < 3; axis++) {
      const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
      motions.data[4 * axis] = 1;
      for (let a = 1; a < G.rows; a++) {
        motions.data[a * motions.columns + 9 + 3 * axis + i] = -c[3 * a + j];
        motions.data[a * motions.columns + 9 + 3 * axis + j] = c[3 * a + i];
      }
    }
    const responses = multiply(G, motions).data;
    for (let motion = 0; motion < RIGID_UNKNOWNS; motion++) {
      const column = pullBack(
        at,
        c,
        c.map((_, i) => responses[Math.floor(i / 3) * motions.columns + 3 * motion + (i % 3)]),
      );
      column.forEach((entry, i) => {
        hessian.data[i * width + size + motion] += entry;
        if (i < size) hessian.data[(size + motion) * width + i] += entry;
      });
    }
  }
}

/** A times the rows x, y, z. */
function timesVectors({ rows, data }: Matrix, vectors: Float64Array): Float64Array {
  const result = new Float64Array(vectors.length);
  for (let a = 0; a < rows; a++) {
    let x = 0,
      y = 0,
      z = 0;
    for (let b = 0; b < rows; b++) {
      const entry = data[a * rows + b];
      x += entry * vectors[3 * b];
      y += entry * vectors[3 * b + 1];
      z += entry * vectors[3 * b + 2];
    }
    result[3 * a] = x;
    result[3 * a + 1] = y;
    result[3 * a + 2] = z;
  }
  return result;
}

/** From a gradient with respect to the coefficients c to one with respect to z, the shift and the turn. */
function pullBack({ z, R }: Configuration, c: Float64Array, pulls: Float64Array): Float64Array {
  const size = z.length;
  const result = new Float64Array(size + RIGID_UNKNOWNS);
  for (let i = 0; i < 3; i++) {
    for (let axis = 0; axis < 3; axis++) {
      for (let j = 0; j < size; j++) result[j] += R[3 * i + axis] * pulls[3 * (AFFINE_FEATURES + axis * size + j) + i];
    }
    result[size + i] = pulls[i];
    const [next, last] = [(i + 1) % 3, (i + 2) % 3];
    for (let at = 3; at < c.length; at += 3)
      result[size + 3 + i] += c[at + next] * pulls[at + last] - c[at + last] * pulls[at + next];
  }
  return result;
}
