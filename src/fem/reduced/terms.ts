import { reshape, times, symmetricProduct, transposedTimes, type Matrix } from '../../numerics/matrix.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';
import type { PointPotential } from '../point-potential.js';
import { addToCorner, RIGID_UNKNOWNS, type Configuration, type ReducedSpace, type Term } from './space.js';

/** factor/2 (z - target)^T A (z - target) */
export function quadraticTerm(target: Float64Array, A: Matrix, factor: number): Term {
  return {
    energy({ z }: Configuration, gradient: Float64Array): number {
      const offset = difference(z, target);
      const force = times(A, offset);
      addScaled(gradient.subarray(0, z.length), factor, force);
      return (factor / 2) * innerProduct(offset, force);
    },
    addHessian: (_, hessian) => addToCorner(hessian, factor, A),
  };
}

/** -load . z */
export function workTerm(load: Float64Array): Term {
  return {
    energy({ z }: Configuration, gradient: Float64Array): number {
      addScaled(gradient.subarray(0, z.length), -1, load);
      return -innerProduct(load, z);
    },
    addHessian: () => undefined,
  };
}

/** Material points, moved by the field. */
export class ReducedPoints {
  readonly basis: Matrix;
  private readonly fromCenter: Float64Array;
  private scratch: Float64Array = new Float64Array(0);

  constructor(space: ReducedSpace, points: Float64Array) {
    this.basis = space.basisAt(points);
    this.fromCenter = points.map((coordinate, i) => coordinate - space.center[i % 3]);
  }

  positions({ z, R, origin }: Configuration): Float64Array {
    const local = addScaled(times(this.basis, z), 1, this.fromCenter);
    const positions = new Float64Array(local.length);
    for (let at = 0; at < local.length; at += 3) {
      for (let i = 0; i < 3; i++)
        positions[at + i] =
          origin[i] + R[3 * i] * local[at] + R[3 * i + 1] * local[at + 1] + R[3 * i + 2] * local[at + 2];
    }
    return positions;
  }

  /** A potential of these points, as a term. */
  term(potential: PointPotential): Term {
    return {
      energy: (at, gradient) => {
        const positions = this.positions(at);
        const pulls = new Float64Array(positions.length);
        const energy = potential.energy(positions, pulls);
        this.pullBack(at, positions, pulls, gradient);
        return energy;
      },
      addHessian: (at, hessian) => {
        const positions = this.positions(at);
        const width = hessian.columns;
        const blocks = new Float64Array(3 * positions.length);
        const touched = new Set<number>();
        potential.hessianBlocks(positions, (point, H) => {
          touched.add(point);
          for (let i = 0; i < 9; i++) blocks[9 * point + i] += H[i];
        });
        const size = 3 * touched.size * width;
        if (this.scratch.length < 2 * size) this.scratch = new Float64Array(2 * size);
        const [J, weighted] = [0, size].map((first) =>
          reshape(this.scratch.fill(0, first, first + size).subarray(first, first + size), width),
        );
        let row = 0;
        for (const point of touched) {
          this.writeJacobian(at, positions, point, J.data, row);
          for (let i = 0, H = 9 * point; i < 3; i++, H += 3) {
            for (let j = row; j < row + width; j++)
              weighted.data[j + i * width] =
                blocks[H] * J.data[j] + blocks[H + 1] * J.data[j + width] + blocks[H + 2] * J.data[j + 2 * width];
          }
          row += 3 * width;
        }
        addScaled(hessian.data, 1, symmetricProduct(J, weighted).data);
      },
    };
  }

  private pullBack(
    { z, R, origin }: Configuration,
    positions: Float64Array,
    pulls: Float64Array,
    gradient: Float64Array,
  ): void {
    const local = new Float64Array(pulls.length);
    for (let at = 0; at < pulls.length; at += 3) {
      for (let i = 0; i < 3; i++) {
        const next = (i + 1) % 3;
        const last = (i + 2) % 3;
        local[at + i] = R[i] * pulls[at] + R[3 + i] * pulls[at + 1] + R[6 + i] * pulls[at + 2];
        gradient[z.length + i] += pulls[at + i];
        gradient[z.length + 3 + i] +=
          (positions[at + next] - origin[next]) * pulls[at + last] -
          (positions[at + last] - origin[last]) * pulls[at + next];
      }
    }
    addScaled(gradient.subarray(0, z.length), 1, transposedTimes(this.basis, local));
  }

  /** Writes the derivatives of one point's x, y and z, as three rows from `start`. */
  private writeJacobian(
    { z, R, origin }: Configuration,
    positions: Float64Array,
    point: number,
    J: Float64Array,
    start: number,
  ): void {
    const size = z.length;
    const W = this.basis.data;
    for (let i = 0, row = start; i < 3; i++, row += size + RIGID_UNKNOWNS) {
      const next = (i + 1) % 3;
      const last = (i + 2) % 3;
      for (let j = 0, at = 3 * point * size; j < size; j++, at++)
        J[row + j] = R[3 * i] * W[at] + R[3 * i + 1] * W[at + size] + R[3 * i + 2] * W[at + 2 * size];
      J[row + size + i] = 1;
      J[row + size + 3 + next] = positions[3 * point + last] - origin[last];
      J[row + size + 3 + last] = origin[next] - positions[3 * point + next];
    }
  }
}
