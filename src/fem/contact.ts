import { boundsOf, diagonalOf, type Volume } from '../geometry/mesh.js';
import { farthestPoints } from '../geometry/sampling.js';
import { areaVector, cornersOf } from '../geometry/surface/facets.js';
import { boundaryTriangles } from '../geometry/volume.js';
import { sum } from '../numerics/statistics.js';
import { add, dot, length, pointAt, scale, subtract, type Vec3 } from '../numerics/vec3.js';
import type { Obstacle } from './obstacles.js';
import { offsetAt } from './paths.js';
import type { AddBlock, PointPotential } from './point-potential.js';
import type { Instant } from './stepper.js';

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

/** What a skin takes from the mesh. */
export interface Boundary extends Omit<Skin, 'stiffness'> {
  area: number;
}

/** At most `most` of the boundary's vertices, spread evenly. */
export function boundaryOf(volume: Volume, most: number = Infinity): Boundary {
  const { positions } = volume;
  const triangles = boundaryTriangles(volume);
  const boundary = [...new Set(triangles)];
  const vertices = boundary.length <= most ? boundary : farthestPoints(positions, boundary, most);
  const area = sum(
    Array.from({ length: triangles.length / 3 }, (_, t) => length(areaVector(cornersOf({ positions, triangles }, t)))),
  );
  return { vertices, area, size: diagonalOf(boundsOf(positions)) };
}

export function skinOf({ vertices, area, size }: Boundary, young: number): Skin {
  return { vertices, size, stiffness: (CONTACT_STIFFNESS * young * area) / (size * vertices.length) };
}

/** Where a point touched at the start of a step, and the most friction that it can bear. */
interface Touch {
  point: number;
  normal: Vec3;
  limit: number;
  /** Where the point would end the step if it stuck to the obstacle. */
  stuck: Vec3;
}

/**
 * Contact during one step: stiffness/2 depth^2 for each point inside an obstacle, and Coulomb friction as the potential
 * limit sqrt(|slip|^2 + e^2), with the normal forces of the step's start (Li et al. 2020).
 *
 * @param start the points' positions at the start of the step
 * @param seconds its length; undefined for a static solve, which has no friction
 * @param instant its end, which places the obstacles that move
 */
export function contactPotential(
  obstacles: Obstacle[],
  { stiffness, size }: Skin,
  start: Float64Array,
  seconds?: number,
  { time, since = time, share }: Instant = { time: 0, share: 1 },
): PointPotential {
  const offsetsAt = (moment: number): (Vec3 | undefined)[] =>
    obstacles.map(({ path }) => path && scale(offsetAt(path, moment), share));
  const [before, after] = [offsetsAt(since), offsetsAt(time)];
  const eachPenetration = (
    positions: Float64Array,
    offsets: (Vec3 | undefined)[],
    visit: (point: number, depth: number, normal: Vec3, obstacle: number) => void,
  ): void => {
    for (let point = 0; point < positions.length / 3; point++) {
      const position = pointAt(positions, point);
      for (let obstacle = 0; obstacle < obstacles.length; obstacle++) {
        const offset = offsets[obstacle];
        const inside = obstacles[obstacle].penetration(offset ? subtract(position, offset) : position);
        if (inside) visit(point, inside.depth, inside.normal, obstacle);
      }
    }
  };
  const touches: Touch[] = [];
  if (seconds) {
    const moves = after.map((offset, i) => subtract(offset ?? [0, 0, 0], before[i] ?? [0, 0, 0]));
    eachPenetration(start, before, (point, depth, normal, obstacle) =>
      touches.push({
        point,
        normal,
        limit: obstacles[obstacle].friction * stiffness * depth,
        stuck: add(pointAt(start, point), moves[obstacle]),
      }),
    );
  }
  const smoothing = STICKING_SPEED * size * (seconds ?? 0);
  const slipOf = ({ point, normal, stuck }: Touch, positions: Float64Array): { slip: Vec3; extent: number } => {
    const move = subtract(pointAt(positions, point), stuck);
    const slip = subtract(move, scale(normal, dot(move, normal)));
    return { slip, extent: Math.sqrt(dot(slip, slip) + smoothing ** 2) };
  };

  return {
    energy(positions: Float64Array, gradient: Float64Array): number {
      let energy = 0;
      eachPenetration(positions, after, (point, depth, normal) => {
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
    hessianBlocks(positions: Float64Array, addBlock: AddBlock): void {
      const block = new Float64Array(9);
      const fill = (entry: (i: number, j: number) => number): Float64Array => {
        for (let at = 0; at < 9; at++) block[at] = entry(Math.floor(at / 3), at % 3);
        return block;
      };
      // The obstacle's curvature is left out, as it is not positive.
      eachPenetration(positions, after, (point, _, normal) =>
        addBlock(
          point,
          fill((i, j) => stiffness * normal[i] * normal[j]),
        ),
      );
      // So is the term that cancels friction's stiffness along the slip, with which Newton would overshoot a stop.
      for (const touch of touches) {
        const { normal, limit, point } = touch;
        const drag = limit / slipOf(touch, positions).extent;
        addBlock(
          point,
          fill((i, j) => drag * (Number(i === j) - normal[i] * normal[j])),
        );
      }
    },
  };
}
