import { blockOffset } from '../numerics/block-matrix.js';
import { reshape } from '../numerics/matrix.js';
import { SparseCholesky } from '../numerics/sparse-cholesky.js';
import { sum } from '../numerics/statistics.js';
import { addScaled, difference } from '../numerics/vector.js';
import type { ElasticBody } from './body.js';

/** Keeps the Laplacian of a body that nothing holds positive definite, without changing its solutions' shapes. */
const WEAK_SPRING = 1e-3;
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
    const { pattern, masses } = body;
    const values = body.laplacian();
    const spring = (WEAK_SPRING * body.totalVolume) / (sum(masses) * body.size ** 2);
    for (let vertex = 0; vertex < held.length; vertex++) {
      for (let at = pattern.rowStart[vertex]; at < pattern.rowStart[vertex + 1]; at++)
        if (held[vertex] || held[pattern.columns[at]]) values[at] = 0;
      values[blockOffset(pattern, vertex, vertex) / 9] += held[vertex] ? 1 : spring * masses[vertex];
    }
    this.poisson = new SparseCholesky(pattern, body.volume.positions, 1);
    this.poisson.factor({ values });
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
    const { body, held } = this;
    const loads = body.resident.turningLoads(u, addScaled(new Float64Array(u.length), length, direction));
    for (let vertex = 0; vertex < held.length; vertex++) if (held[vertex]) loads.fill(0, 3 * vertex, 3 * vertex + 3);
    return this.poisson.solveAll(reshape(loads, 3)).data;
  }
}
