import type { AddBlock, PointPotential } from '../fem/point-potential.js';
import type { Vec3 } from '../numerics/vec3.js';

/** A spring that acts only along a direction in which the camera sees little. */
export interface DepthPrior {
  /** A unit vector. */
  direction: Vec3;
  /** In N/m, for all the points together. */
  stiffness: number;
  /** The stiffness against moving the other way, if that differs: into a table. */
  below?: number;
  /** Whether the points may move along it together, so that it only keeps the body from leaning. Not with `below`. */
  slides?: boolean;
}

/**
 * stiffness/2 times the sum of share (direction . (x - target))^2 over the points.
 * @param shares by default even ones, which sum to 1, as they must for `slides`
 */
export function depthPotential(
  { direction, stiffness, below = stiffness, slides }: DepthPrior,
  targets: Float64Array,
  shares: Float64Array = new Float64Array(targets.length / 3).fill(3 / targets.length),
): PointPotential {
  const [dx, dy, dz] = direction;
  const offsetOf = (x: Float64Array, at: number): number =>
    dx * (x[at] - targets[at]) + dy * (x[at + 1] - targets[at + 1]) + dz * (x[at + 2] - targets[at + 2]);
  const springOf = (point: number, offset: number): number => shares[point] * (offset > 0 ? stiffness : below);
  return {
    energy(positions: Float64Array, gradient: Float64Array): number {
      let [energy, common] = [0, 0];
      if (slides)
        for (let point = 0; point < shares.length; point++) common += shares[point] * offsetOf(positions, 3 * point);
      for (let point = 0; point < shares.length; point++) {
        const offset = offsetOf(positions, 3 * point) - common;
        const force = springOf(point, offset) * offset;
        for (let axis = 0; axis < 3; axis++) gradient[3 * point + axis] += force * direction[axis];
        energy += (force * offset) / 2;
      }
      return energy;
    },
    // Sliding would take a dense term of rank one off this. The minimizer's L-BFGS steps find that.
    hessianBlocks(positions: Float64Array, add: AddBlock): void {
      const block = new Float64Array(9);
      for (let point = 0; point < shares.length; point++) {
        const spring = springOf(point, offsetOf(positions, 3 * point));
        for (let at = 0; at < 9; at++) block[at] = spring * direction[Math.floor(at / 3)] * direction[at % 3];
        add(point, block);
      }
    },
  };
}
