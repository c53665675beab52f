import { BlockMatrix } from '../numerics/block-matrix.js';
import { cofactorOf } from '../numerics/mat3.js';
import { SparseCholesky } from '../numerics/sparse-cholesky.js';
import { sum } from '../numerics/statistics.js';
import { addScaled, difference } from '../numerics/vector.js';
import type { ElasticBody } from './body.js';

/** Keeps the Laplacian of a body that nothing holds positive definite, without changing its solutions' shapes. */
const WEAK_SPRING = 1e-3;
/** Below this volume ratio an element has no meaningful spin. */
const CRUSHED = 0.1;
/** Each brings a turn of 45 degrees about three times nearer. */
const UNWARPING_ROUNDS = 3;

/**
 * A straight step stretches whatever it turns, so on a slender body a line search would only creep. This finds the
 * displacement to add so that each element goes round the arc instead: its spin is exponentiated, and a Poisson solve
 * joins the elements up again (rotation-strain coordinates, Huang et al. 2011).
 */
export class ArcCorrection {
  private readonly poisson: SparseCholesky;

  constructor(
    private readonly body: ElasticBody,
    private readonly held: Uint8Array,
  ) {
    const laplacian = new BlockMatrix(body.pattern);
    const identity = Float64Array.from({ length: 81 }, (_, i) => Number(i % 10 === 0));
    for (let element = 0; element < body.elementCount; element++) body.addElementHessian(element, identity, laplacian);
    laplacian.addDiagonal(body.masses, (WEAK_SPRING * body.totalVolume) / (sum(body.masses) * body.size ** 2));
    laplacian.hold(held);
    this.poisson = new SparseCholesky(body.pattern, body.volume.positions);
    this.poisson.factor(laplacian);
  }

  /** What linear elasticity misses of a large motion from rest: the arc of a turn, and the shortening of a bend. */
  ofLinear(displacement: Float64Array): Float64Array {
    return this.of(new Float64Array(displacement.length), displacement, 1);
  }

  /** A linear displacement with that added. */
  warp(displacement: Float64Array): Float64Array {
    return addScaled(this.ofLinear(displacement), 1, displacement);
  }

  /** The part of a true displacement that `warp` would have added. */
  within(displacement: Float64Array): Float64Array {
    let arc = this.ofLinear(displacement);
    for (let round = 1; round < UNWARPING_ROUNDS; round++) arc = this.ofLinear(difference(displacement, arc));
    return arc;
  }

  /** For the step from u by `length` times `direction`. */
  of(u: Float64Array, direction: Float64Array, length: number): Float64Array {
    const { body } = this;
    const straight = u.map((displacement, i) => displacement + length * direction[i]);
    const loads = new Float64Array(u.length);
    const [before, cofactor, missing] = [new Float64Array(9), new Float64Array(9), new Float64Array(9)];
    for (let element = 0; element < body.elementCount; element++) {
      before.set(body.deformationGradient(u, element));
      const volume = cofactorOf(before, cofactor);
      if (volume < CRUSHED) continue;
      // The spin w is the axis of the skew part of F' F^-1, which is half the sum over columns of cof F x F' / J.
      const after = body.deformationGradient(straight, element);
      let x = 0,
        y = 0,
        z = 0;
      for (let j = 0; j < 3; j++) {
        x += (cofactor[3 + j] * after[6 + j] - cofactor[6 + j] * after[3 + j]) / (2 * volume);
        y += (cofactor[6 + j] * after[j] - cofactor[j] * after[6 + j]) / (2 * volume);
        z += (cofactor[j] * after[3 + j] - cofactor[3 + j] * after[j]) / (2 * volume);
      }
      const angle = Math.sqrt(x * x + y * y + z * z);
      if (angle < 1e-9) continue;
      const sine = Math.sin(angle) / angle;
      const versine = 2 * (Math.sin(angle / 2) / angle) ** 2;
      for (let j = 0; j < 3; j++) {
        // Each column c of F' without its spin is turned by Rodrigues' formula, c + sine w x c + versine w x (w x c).
        const cx = after[j] - (y * before[6 + j] - z * before[3 + j]);
        const cy = after[3 + j] - (z * before[j] - x * before[6 + j]);
        const cz = after[6 + j] - (x * before[3 + j] - y * before[j]);
        const sx = y * cz - z * cy;
        const sy = z * cx - x * cz;
        const sz = x * cy - y * cx;
        missing[j] = cx + sine * sx + versine * (y * sz - z * sy) - after[j];
        missing[3 + j] = cy + sine * sy + versine * (z * sx - x * sz) - after[3 + j];
        missing[6 + j] = cz + sine * sz + versine * (x * sy - y * sx) - after[6 + j];
      }
      body.addElementForces(element, missing, loads);
    }
    return this.poisson.solve(loads.map((load, i) => (this.held[Math.floor(i / 3)] ? 0 : load)));
  }
}
