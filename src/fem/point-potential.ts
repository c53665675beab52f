import { interpolate, type Embedding } from '../geometry/queries/embedding.js';
import { blockOffset, type BlockMatrix } from '../numerics/block-matrix.js';
import { addScaled } from '../numerics/vector.js';
import type { Potential } from './minimizer.js';

/** Receives a positive semi-definite 3 x 3 block of the Hessian at one point. The block may be reused afterwards. */
export type AddBlock = (point: number, block: Float64Array) => void;

/** An energy that is a sum over single points of the body. It serves the full and the reduced solver alike. */
export interface PointPotential {
  /** Returns the energy at the points' positions, and adds its gradient to `gradient`. */
  energy(positions: Float64Array, gradient: Float64Array): number;
  hessianBlocks(positions: Float64Array, add: AddBlock): void;
}

/** Rest positions, carried by a volume mesh. */
export interface EmbeddedPoints {
  points: Float64Array;
  embedding: Embedding;
}

export function displacedPoints({ points, embedding }: EmbeddedPoints, u: Float64Array): Float64Array {
  return addScaled(interpolate(embedding, u), 1, points);
}

/** The potential as an energy of the mesh's displacements. */
export function onMesh(potential: PointPotential, carried: EmbeddedPoints): Potential {
  const { corners, weights } = carried.embedding;
  return {
    energy(u: Float64Array, gradient: Float64Array): number {
      const pulls = new Float64Array(carried.points.length);
      const energy = potential.energy(displacedPoints(carried, u), pulls);
      for (let at = 0; at < corners.length; at++) {
        for (let axis = 0; axis < 3; axis++)
          gradient[3 * corners[at] + axis] += weights[at] * pulls[3 * (at >> 2) + axis];
      }
      return energy;
    },
    addHessian(u: Float64Array, matrix: BlockMatrix): void {
      potential.hessianBlocks(displacedPoints(carried, u), (point, block) => {
        for (let a = 4 * point; a < 4 * point + 4; a++) {
          for (let b = 4 * point; b < 4 * point + 4; b++) {
            const offset = blockOffset(matrix.pattern, corners[a], corners[b]);
            for (let i = 0; i < 9; i++) matrix.values[offset + i] += weights[a] * weights[b] * block[i];
          }
        }
      });
    },
  };
}
