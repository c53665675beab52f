import type { ReducedSpace } from '../../../src/fem/reduced/space.js';
import { NO_SUPPORT } from '../../../src/geometry/support.js';
import { matrixOf, zeros } from '../../../src/numerics/matrix.js';
import { pointAt } from '../../../src/numerics/vec3.js';

/** Every displacement of the form monomial times axis, with a linear latent map. */
export function polynomialSpace(exponents: number[][], support = NO_SUPPORT): ReducedSpace {
  const size = 3 * exponents.length;
  const monomial = (point: number[], powers: number[]) =>
    powers.reduce((product, power, axis) => product * (point[axis] / 0.05) ** power, 0.01);
  const slope = (point: number[], powers: number[], axis: number) =>
    powers[axis] ? (powers[axis] / 0.05) * monomial(point, powers.with(axis, powers[axis] - 1)) : 0;
  return {
    latentSize: size,
    basisSize: size,
    center: [0.02, 0.02, 0.02],
    radius: 0.04,
    support,
    basisAt: (points) =>
      matrixOf(points.length, size, (row, j) =>
        row % 3 === j % 3 ? monomial(pointAt(points, Math.floor(row / 3)), exponents[Math.floor(j / 3)]) : 0,
      ),
    basisGradientAt: (points) =>
      matrixOf(3 * points.length, size, (row, j) =>
        Math.floor(row / 3) % 3 === j % 3
          ? slope(pointAt(points, Math.floor(row / 9)), exponents[Math.floor(j / 3)], row % 3)
          : 0,
      ),
    decode: (q) => q.slice(),
    jacobian: () => matrixOf(size, size, (i, j) => Number(i === j)),
    slope: (_, weights) => weights.slice(),
    curvature: () => zeros(size, size),
  };
}

/** The exponents of every monomial of the first or second degree. */
export const QUADRATICS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [2, 0, 0],
  [0, 2, 0],
  [0, 0, 2],
  [1, 1, 0],
  [1, 0, 1],
  [0, 1, 1],
];
