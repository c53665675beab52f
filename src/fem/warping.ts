import { BlockMatrix } from '../numerics/block-matrix.js';
import { diagonalMatrix } from '../numerics/matrix.js';
import { SparseCholesky } from '../numerics/sparse-cholesky.js';
import { difference } from '../numerics/vector.js';
import type { ElasticBody } from './body.js';

/** Each brings a turn of 45 degrees about three times nearer. */
const INVERSE_ROUNDS = 3;

/**
 * What linear elasticity misses of a large motion: the arc of a turn, and the shortening of a bend. In rotation-strain
 * coordinates (Huang et al. 2011), a displacement gradient with the skew part W and the symmetric part S stands for
 * F = exp(W) (I + S), and the shape is the one whose gradients are nearest to those.
 */
export class Warping {
  private readonly laplacian: SparseCholesky;

  /** @param held 1 for each vertex that stays in place */
  constructor(
    private readonly body: ElasticBody,
    private readonly held: Uint8Array,
  ) {
    const matrix = new BlockMatrix(body.pattern);
    const unit = diagonalMatrix(new Float64Array(9).fill(1)).data;
    for (let element = 0; element < body.elementCount; element++) body.addElementHessian(element, unit, matrix);
    matrix.hold(held);
    this.laplacian = new SparseCholesky(body.pattern, body.volume.positions);
    this.laplacian.factor(matrix);
  }

  /** What must be added to a linear displacement. */
  correctionOf(linear: Float64Array): Float64Array {
    const { body } = this;
    const pulls = new Float64Array(linear.length);
    const missed = new Float64Array(9);
    for (let element = 0; element < body.elementCount; element++) {
      missedGradient(body.deformationGradient(linear, element), missed);
      body.addElementForces(element, missed, pulls);
    }
    this.held.forEach((isHeld, vertex) => isHeld && pulls.fill(0, 3 * vertex, 3 * vertex + 3));
    return this.laplacian.solve(pulls);
  }

  /** The part of a whole displacement that is such a correction. */
  correctionIn(whole: Float64Array): Float64Array {
    let correction = this.correctionOf(whole);
    for (let round = 1; round < INVERSE_ROUNDS; round++) correction = this.correctionOf(difference(whole, correction));
    return correction;
  }
}

/** exp(W) (I + S) - F, for F = I + S + W. By Rodrigues, exp(W) v = v + a w x v + b w x (w x v). */
function missedGradient(F: Float64Array, out: Float64Array): void {
  const x = (F[7] - F[5]) / 2;
  const y = (F[2] - F[6]) / 2;
  const z = (F[3] - F[1]) / 2;
  const angle = Math.sqrt(x * x + y * y + z * z) || Number.EPSILON;
  const a = Math.sin(angle) / angle;
  const b = 2 * (Math.sin(angle / 2) / angle) ** 2;
  for (let j = 0; j < 3; j++) {
    const vx = (F[j] + F[3 * j]) / 2;
    const vy = (F[3 + j] + F[3 * j + 1]) / 2;
    const vz = (F[6 + j] + F[3 * j + 2]) / 2;
    const cx = y * vz - z * vy;
    const cy = z * vx - x * vz;
    const cz = x * vy - y * vx;
    out[j] = vx + a * cx + b * (y * cz - z * cy) - F[j];
    out[3 + j] = vy + a * cy + b * (z * cx - x * cz) - F[3 + j];
    out[6 + j] = vz + a * cz + b * (x * cy - y * cx) - F[6 + j];
  }
}
