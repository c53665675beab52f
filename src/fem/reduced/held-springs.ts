import { times, zeros, type Matrix } from '../../numerics/matrix.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';
import { AFFINE_FEATURES, metricOf, type Springs } from './moments.js';
import { addToCorner, type Configuration } from './space.js';

/** What a patch's moments come to when only z can change. */
interface Projection {
  metric: Matrix;
  /** From an offset of the coefficients to the force on z, under a spring of stiffness 1. */
  pulls: Matrix;
}

const projections = new WeakMap<Matrix, Projection>();

/** `MomentTerm` for a body whose pose stays the identity: a quadratic in z alone, with a ninth of the entries. */
export class HeldSprings implements Springs {
  private readonly G: Matrix;
  private readonly B: Float64Array;
  private readonly z: Float64Array;

  /** @param start the coefficients from which the change is measured */
  constructor(private start: Float64Array) {
    const size = (start.length / 3 - AFFINE_FEATURES) / 3;
    [this.G, this.B, this.z] = [zeros(size, size), new Float64Array(size), new Float64Array(size)];
    this.restart(start);
  }

  restart(start: Float64Array): void {
    this.start = start;
    this.G.data.fill(0);
    this.B.fill(0);
    for (let j = 0; j < this.z.length; j++) this.z[j] = start[3 * (AFFINE_FEATURES + j)];
  }

  pull(moments: Matrix, target: Float64Array, stiffness: number): void {
    const projection = projections.get(moments) ?? project(moments);
    projections.set(moments, projection);
    addScaled(this.G.data, stiffness, projection.metric.data);
    addScaled(this.B, stiffness, times(projection.pulls, difference(target, this.start)));
  }

  push({ data }: Matrix, newtons: Vec3): void {
    const { B } = this;
    for (let axis = 0; axis < 3; axis++)
      for (let j = 0; j < B.length; j++) B[j] += data[AFFINE_FEATURES + axis * B.length + j] * newtons[axis];
  }

  energy({ z }: Configuration, gradient: Float64Array): number {
    const change = difference(z, this.z);
    const pulls = times(this.G, change);
    for (let j = 0; j < z.length; j++) gradient[j] += pulls[j] - this.B[j];
    return innerProduct(change, pulls) / 2 - innerProduct(change, this.B);
  }

  addHessian(_: Configuration, hessian: Matrix): void {
    addToCorner(hessian, 1, this.G);
  }
}

function project(moments: Matrix): Projection {
  const metric = metricOf(moments);
  const count = moments.rows;
  const pulls = zeros(metric.rows, 3 * count);
  for (let axis = 0; axis < 3; axis++) {
    for (let j = 0; j < metric.rows; j++) {
      const row = (AFFINE_FEATURES + axis * metric.rows + j) * count;
      for (let feature = 0; feature < count; feature++)
        pulls.data[3 * (j * count + feature) + axis] = moments.data[row + feature];
    }
  }
  return { metric, pulls };
}
