import { reshape, times, symmetricProduct, transposedTimes, type Matrix } from '../../numerics/matrix.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';
import type { PointPotential } from '../point-potential.js';
import { addToCorner, type Configuration, type ReducedSpace, type Term } from './space.js';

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

/** What is left of a block below this share of its trace is rounding. */
const DEPENDENT = 1e-12;

/** Material points, moved by the field. */
export class ReducedPoints {
  readonly basis: Matrix;
  private readonly fromCenter: Float64Array;
  private rows?: Float64Array;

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
        potential.hessianBlocks(positions, (point, H) => {
          for (let i = 0; i < 9; i++) blocks[9 * point + i] += H[i];
        });
        // A block is a sum of l l^T over as many directions as it resists, which is mostly one or two. Each gives a row l^T J.
        const rows = (this.rows ??= new Float64Array(positions.length * width));
        const direction = new Float64Array(3);
        let end = 0;
        for (let point = 0; 9 * point < blocks.length; point++) {
          const least = DEPENDENT * (blocks[9 * point] + blocks[9 * point + 4] + blocks[9 * point + 8]);
          for (let rank = 0; rank < 3 && takeDirection(blocks, 9 * point, least, direction); rank++, end += width)
            this.writeSlopes(at, positions, point, direction, rows, end);
        }
        const A = reshape(rows.subarray(0, end), width);
        addScaled(hessian.data, 1, symmetricProduct(A, A).data);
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

  /** Writes the derivatives of one point's position along a direction, as a row from `start`. */
  private writeSlopes(
    { z, R, origin }: Configuration,
    positions: Float64Array,
    point: number,
    direction: Float64Array,
    rows: Float64Array,
    start: number,
  ): void {
    const size = z.length;
    const W = this.basis.data;
    const a = R[0] * direction[0] + R[3] * direction[1] + R[6] * direction[2];
    const b = R[1] * direction[0] + R[4] * direction[1] + R[7] * direction[2];
    const c = R[2] * direction[0] + R[5] * direction[1] + R[8] * direction[2];
    for (let j = 0, at = 3 * point * size; j < size; j++, at++)
      rows[start + j] = a * W[at] + b * W[at + size] + c * W[at + 2 * size];
    for (let i = 0; i < 3; i++) {
      const next = (i + 1) % 3;
      const last = (i + 2) % 3;
      rows[start + size + i] = direction[i];
      rows[start + size + 3 + i] =
        (positions[3 * point + next] - origin[next]) * direction[last] -
        (positions[3 * point + last] - origin[last]) * direction[next];
    }
  }
}

/** One step of a pivoted Cholesky factorisation of the block at `at`, which loses l l^T. False if no more than `least` is left. */
function takeDirection(blocks: Float64Array, at: number, least: number, l: Float64Array): boolean {
  let pivot = 0;
  for (let i = 1; i < 3; i++) if (blocks[at + 4 * i] > blocks[at + 4 * pivot]) pivot = i;
  if (!(blocks[at + 4 * pivot] > least)) return false;
  const root = Math.sqrt(blocks[at + 4 * pivot]);
  for (let i = 0; i < 3; i++) l[i] = blocks[at + 3 * pivot + i] / root;
  for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) blocks[at + 3 * i + j] -= l[i] * l[j];
  return true;
}
