import { blockOffset } from '../numerics/block-matrix.js';
import { reshape } from '../numerics/matrix.js';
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
/** Below this squared angle, four terms of each series are right to 1e-7. */
const SMALL_TURN = 0.25;

/**
 * A straight step stretches whatever it turns, so on a slender body a line search would only creep. This finds the
 * displacement to add so that each element goes round the arc instead: its spin is exponentiated, and a Poisson solve
 * joins the elements up again (rotation-strain coordinates, Huang et al. 2011).
 */
export class ArcCorrection {
  private readonly poisson: SparseCholesky;
  private readonly start: Float64Array;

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
    this.start = new Float64Array(9 * body.elementCount);
  }

  /** What linear elasticity misses of a large motion from rest: the arc of a turn, and the shortening of a bend. */
  ofLinear(displacement: Float64Array): Float64Array {
    return this.along(this.start.fill(0), displacement);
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
    return this.along(
      this.body.displacementGradients(u, this.start),
      addScaled(new Float64Array(u.length), length, direction),
    );
  }

  /** @param start F - I of each element before the step */
  private along(start: Float64Array, step: Float64Array): Float64Array {
    const { body, held } = this;
    const table = body.borrowedGradients(step);
    toMissingTurns(table, start, body.volumes);
    const loads = new Float64Array(step.length);
    body.addForces(table, loads);
    for (let vertex = 0; vertex < held.length; vertex++) if (held[vertex]) loads.fill(0, 3 * vertex, 3 * vertex + 3);
    const byVertex = reshape(loads, 3);
    return this.poisson.solveAll(byVertex, 'exact', byVertex).data;
  }
}

/** Replaces each element's change of F, D, by its volume times what the arc adds to F + D. */
function toMissingTurns(table: Float64Array, start: Float64Array, volumes: Float64Array): void {
  for (let element = 0, at = 0; element < volumes.length; element++, at += 9) {
    // prettier-ignore
    const a = start[at] + 1, b = start[at + 1], c = start[at + 2],
      d = start[at + 3], e = start[at + 4] + 1, f = start[at + 5],
      g = start[at + 6], h = start[at + 7], i = start[at + 8] + 1;
    // prettier-ignore
    const A = e * i - f * h, B = f * g - d * i, C = d * h - e * g,
      D = h * c - i * b, E = i * a - g * c, F = g * b - h * a,
      G = b * f - c * e, H = c * d - a * f, I = a * e - b * d;
    const volume = a * A + b * B + c * C;
    // The spin w is the axis of the skew part of D F^-1, which is half the sum over columns of cof F x D / J.
    const half = volume < CRUSHED ? 0 : 0.5 / volume;
    // prettier-ignore
    const x = half * (D * table[at + 6] + E * table[at + 7] + F * table[at + 8] - G * table[at + 3] - H * table[at + 4] - I * table[at + 5]),
      y = half * (G * table[at] + H * table[at + 1] + I * table[at + 2] - A * table[at + 6] - B * table[at + 7] - C * table[at + 8]),
      z = half * (A * table[at + 3] + B * table[at + 4] + C * table[at + 5] - D * table[at] - E * table[at + 1] - F * table[at + 2]);
    const square = x * x + y * y + z * z;
    let sine = 1 - square * (1 / 6 - square * (1 / 120 - square / 5040));
    let versine = 1 / 2 - square * (1 / 24 - square * (1 / 720 - square / 40_320));
    if (square > SMALL_TURN) {
      const angle = Math.sqrt(square);
      sine = Math.sin(angle) / angle;
      versine = (1 - Math.cos(angle)) / square;
    }
    for (let j = 0, column = at; j < 3; j++, column++) {
      const fx = start[column] + (j === 0 ? 1 : 0);
      const fy = start[column + 3] + (j === 1 ? 1 : 0);
      const fz = start[column + 6] + (j === 2 ? 1 : 0);
      const wx = y * fz - z * fy;
      const wy = z * fx - x * fz;
      const wz = x * fy - y * fx;
      // Each column c of F + D without its spin is turned by Rodrigues' formula, c + sine w x c + versine w x (w x c).
      const cx = fx + table[column] - wx;
      const cy = fy + table[column + 3] - wy;
      const cz = fz + table[column + 6] - wz;
      const sx = y * cz - z * cy;
      const sy = z * cx - x * cz;
      const sz = x * cy - y * cx;
      table[column] = volumes[element] * (sine * sx + versine * (y * sz - z * sy) - wx);
      table[column + 3] = volumes[element] * (sine * sy + versine * (z * sx - x * sz) - wy);
      table[column + 6] = volumes[element] * (sine * sz + versine * (x * sy - y * sx) - wz);
    }
  }
}
