import type { ElasticBody } from '../../fem/body.js';
import { range, sum } from '../../numerics/statistics.js';
import type { Vec3 } from '../../numerics/vec3.js';

/** How far a fingertip's force spreads, as a share of the body's size. */
export const FINGERTIP = 0.08;

/** Unit forces along x, y and z about a place, on every vertex. They fade smoothly, so that the place can be fitted. */
export function fingertipLoads({ volume, masses, size }: ElasticBody, place: Vec3): Float64Array[] {
  const { positions } = volume;
  const shares = masses.map((mass, v) => {
    const squared =
      (positions[3 * v] - place[0]) ** 2 +
      (positions[3 * v + 1] - place[1]) ** 2 +
      (positions[3 * v + 2] - place[2]) ** 2;
    return mass * Math.exp(-squared / (FINGERTIP * size) ** 2);
  });
  const total = sum(shares);
  return range(3).map((axis) => {
    const forces = new Float64Array(positions.length);
    shares.forEach((share, vertex) => (forces[3 * vertex + axis] = share / total));
    return forces;
  });
}
