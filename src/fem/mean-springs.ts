import { solveSymmetricVector } from '../numerics/decompositions.js';
import { fromRows } from '../numerics/matrix.js';
import type { Vec3 } from '../numerics/vec3.js';
import { addScaled } from '../numerics/vector.js';
import { spreadOver, type Patch } from './loads.js';

/** A spring on a patch's mean displacement. Its Hessian, stiffness s s^T on each axis for the shares s, is dense. */
export interface MeanSpring {
  patch: Patch;
  stiffness: number;
}

type Solve = (forces: Float64Array) => Float64Array;

const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/**
 * From a solver of A to one of A + S K S^T, where S has the springs' shares as columns, by Woodbury's identity:
 * A^-1 - A^-1 S (K^-1 + S^T A^-1 S)^-1 S^T A^-1.
 * @param size the number of unknowns
 */
export function withMeanSprings(solve: Solve, springs: MeanSpring[], size: number): Solve {
  if (springs.length === 0) return solve;
  const meansOf = (u: Float64Array): Float64Array =>
    Float64Array.from(springs.flatMap(({ patch }) => meanOver(patch, u)));
  const responses = springs.flatMap(({ patch }) =>
    AXES.map((axis) => solve(spreadOver(patch, axis, new Float64Array(size)))),
  );
  const compliance = fromRows(responses.map(meansOf));
  for (let i = 0; i < compliance.rows; i++)
    compliance.data[i * compliance.rows + i] += 1 / springs[Math.floor(i / 3)].stiffness;
  return (forces) => {
    const u = solve(forces);
    solveSymmetricVector(compliance, meansOf(u)).forEach((reaction, i) => addScaled(u, -reaction, responses[i]));
    return u;
  };
}

export function meanOver({ vertices, shares }: Patch, u: Float64Array): Vec3 {
  const mean: Vec3 = [0, 0, 0];
  for (let i = 0; i < vertices.length; i++)
    for (let axis = 0; axis < 3; axis++) mean[axis] += shares[i] * u[3 * vertices[i] + axis];
  return mean;
}
