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
}

/** stiffness/2 times the mean of (direction . (x - target))^2 over the points. */
export function depthPotential(
  { direction, stiffness, below = stiffness }: DepthPrior,
  targets: Float64Array,
): PointPotential {
  const count = targets.length / 3;
  const [dx, dy, dz] = direction;
  const offsetOf = (x: Float64Array, at: number): number =>
    dx * (x[at] - targets[at]) + dy * (x[at + 1] - targets[at + 1]) + dz * (x[at + 2] - targets[at + 2]);
  const [ahead, behind] = [stiffness, below].map((total) =>
    Float64Array.from(direction.flatMap((a) => direction.map((b) => (total * a * b) / count))),
  );
  return {
    energy(positions: Float64Array, gradient: Float64Array): number {
      let energy = 0;
      for (let at = 0; at < targets.length; at += 3) {
        const offset = offsetOf(positions, at);
        const force = ((offset > 0 ? stiffness : below) * offset) / count;
        for (let axis = 0; axis < 3; axis++) gradient[at + axis] += force * direction[axis];
        energy += (force * offset) / 2;
      }
      return energy;
    },
    hessianBlocks(positions: Float64Array, add: AddBlock): void {
      for (let point = 0; point < count; point++) add(point, offsetOf(positions, 3 * point) > 0 ? ahead : behind);
    },
  };
}
