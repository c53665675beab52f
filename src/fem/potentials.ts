import type { BlockMatrix } from '../numerics/block-matrix.js';
import { scale, subtract, type Vec3 } from '../numerics/vec3.js';
import { addScaled, innerProduct } from '../numerics/vector.js';
import { sharesByVertex, spreadOver } from './loads.js';
import { meanOver, type MeanSpring } from './mean-springs.js';
import type { Potential } from './minimizer.js';

/** This share of a mean spring's stiffness goes on the factor's diagonal, which keeps it definite when nothing else holds the body. */
const ANCHORING = 1e-7;

/** factor/2 sum_v weights_v |u_v - target_v|^2: inertia, or a spring from each vertex to its target. */
export function pullToward(target: Float64Array, weights: Float64Array, factor: number): Potential {
  return {
    energy(u: Float64Array, gradient: Float64Array): number {
      let energy = 0;
      for (let v = 0; v < weights.length; v++) {
        const stiffness = factor * weights[v];
        for (let i = 3 * v; i < 3 * v + 3; i++) {
          const offset = u[i] - target[i];
          gradient[i] += stiffness * offset;
          energy += (stiffness * offset * offset) / 2;
        }
      }
      return energy;
    },
    addHessian: (_u, matrix) => matrix.addDiagonal(weights, factor),
  };
}

/** -f . u: the work of constant forces. */
export function externalWork(forces: Float64Array): Potential {
  return {
    energy(u: Float64Array, gradient: Float64Array): number {
      addScaled(gradient, -1, forces);
      return -innerProduct(forces, u);
    },
    addHessian: () => undefined,
  };
}

/** stiffness/2 |sum_v share_v u_v - target|^2 */
export function pullMeanToward(target: Vec3, spring: MeanSpring): Potential {
  const { patch, stiffness } = spring;
  return {
    meanSpring: spring,
    energy(u: Float64Array, gradient: Float64Array): number {
      const stretch = subtract(meanOver(patch, u), target);
      spreadOver(patch, scale(stretch, stiffness), gradient);
      return (stiffness * innerProduct(stretch, stretch)) / 2;
    },
    addHessian(u: Float64Array, matrix: BlockMatrix): void {
      matrix.addDiagonal(sharesByVertex(patch, u.length / 3), ANCHORING * stiffness);
    },
  };
}
