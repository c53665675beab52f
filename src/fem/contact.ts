import { boundsOf, diagonalOf, type Volume } from '../geometry/mesh.js';
import { farthestPoints } from '../geometry/sampling.js';
import { areaVector, cornersOf } from '../geometry/surface/facets.js';
import { boundaryTriangles } from '../geometry/volume.js';
import { sum } from '../numerics/statistics.js';
import { dot, length, pointAt, scale, subtract, type Vec3 } from '../numerics/vec3.js';
import type { Obstacle } from './obstacles.js';
import type { AddBlock, PointPotential } from './point-potential.js';

/** The pressure for a penetration of the body's whole size, in Young's moduli. A strain of 20% sinks in by 0.2%. */
const CONTACT_STIFFNESS = 100;
/** Below this speed, in body sizes a second, friction is viscous. That stands in for sticking, and keeps it smooth. */
const STICKING_SPEED = 2e-3;

/** Points of the body's surface that can touch an obstacle. */
export interface Skin {
  vertices: number[];
  /** Of each point's spring, in N/m. */
  stiffness: number;
  size: number;
}

/** At most `most` of the boundary's vertices, spread evenly. */
export function skinOf(volume: Volume, young: number, most: number = Infinity): Skin {
  const { positions } = volume;
  const triangles = boundaryTriangles(volume);
  const boundary = [...new Set(triangles)];
  const vertices = boundary.length <= most ? boundary : farthestPoints(positions, boundary, most);
  const area = sum(
    Array.from({ length: triangles.length / 3 }, (_, t) => length(areaVector(cornersOf({ positions, triangles }, t)))),
  );
  const size = diagonalOf(boundsOf(positions));
  return { vertices, size, stiffness: (CONTACT_STIFFNESS * young * area) / (size * vertices.length) };
}

/** Where a point touched at the start of a step, and the most friction that it can bear. */
interface Touch {
  point: number;
  normal: Vec3;
  limit: number;
}

/**
 * Contact during one step: stiffness/2 depth^2 for each point inside an obstacle, and Coulomb friction as the potential
 * limit sqrt(|slip|^2 + e^2), with the normal forces of the step's start (Li et al. 2020).
 *
 * @param start the points' positions at the start of the step
 * @param seconds its length; undefined for a static solve, which has no friction
 */
export function contactPotential(
  obstacles: Obstacle[],
  { stiffness, size }: Skin,
  start: Float64Array,
  seconds?: number,
): PointPotential {
  const eachPenetration = (
    positions: Float64Array,
    visit: (point: number, depth: number, normal: Vec3, friction: number) => void,
  ): void => {
    for (let point = 0; point < positions.length / 3; point++) {
      for (const obstacle of obstacles) {
        const inside = obstacle.penetration(pointAt(positions, point));
        if (inside) visit(point, inside.depth, inside.normal, obstacle.friction);
      }
    }
  };
  const touches: Touch[] = [];
  if (seconds)
    eachPenetration(start, (point, depth, normal, friction) =>
      touches.push({ point, normal, limit: friction * stiffness * depth }),
    );
  const smoothing = STICKING_SPEED * size * (seconds ?? 0);
  const slipOf = ({ point, normal }: Touch, positions: Float64Array): { slip: Vec3; extent: number } => {
    const move = subtract(pointAt(positions, point), pointAt(start, point));
    const slip = subtract(move, scale(normal, dot(move, normal)));
    return { slip, extent: Math.sqrt(dot(slip, slip) + smoothing ** 2) };
  };

  return {
    energy(positions: Float64Array, gradient: Float64Array): number {
      let energy = 0;
      eachPenetration(positions, (point, depth, normal) => {
        energy += (stiffness * depth * depth) / 2;
        for (let axis = 0; axis < 3; axis++) gradient[3 * point + axis] -= stiffness * depth * normal[axis];
      });
      for (const touch of touches) {
        const { slip, extent } = slipOf(touch, positions);
        energy += touch.limit * extent;
        for (let axis = 0; axis < 3; axis++) gradient[3 * touch.point + axis] += (touch.limit * slip[axis]) / extent;
      }
      return energy;
    },
    hessianBlocks(positions: Float64Array, add: AddBlock): void {
      const block = new Float64Array(9);
      const fill = (entry: (i: number, j: number) => number): Float64Array => {
        for (let at = 0; at < 9; at++) block[at] = entry(Math.floor(at / 3), at % 3);
        return block;
      };
      // The obstacle's curvature is left out, as it is not positive.
      eachPenetration(positions, (point, _, normal) =>
        add(
          point,
          fill((i, j) => stiffness * normal[i] * normal[j]),
        ),
      );
      // So is the term that cancels friction's stiffness along the slip, with which Newton would overshoot a stop.
      for (const touch of touches) {
        const { normal, limit, point } = touch;
        const drag = limit / slipOf(touch, positions).extent;
        add(
          point,
          fill((i, j) => drag * (Number(i === j) - normal[i] * normal[j])),
        );
      }
    },
  };
}
