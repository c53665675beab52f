import { leastBy, mean, range, spread } from '../numerics/statistics.js';
import { add, cross, dot, normalize, pointAt, scale, type Vec3 } from '../numerics/vec3.js';
import { innerProduct } from '../numerics/vector.js';
import { boundsOf, diagonalOf } from './mesh.js';
import { selectPoints } from './sampling.js';
import type { HalfSpace } from './support.js';

const STARTS = 16;
/** In radians: the first and the last step of the search. */
const TILT = { first: 0.2, last: 0.002 };
/** Two planes are the same if the cosine between their normals is above this. */
const SAME_PLANE = 0.97;
const SAMPLED_POINTS = 1500;
/** Points within this share of the body's size of a plane stand on it. */
const SOLE = 0.01;

export interface RestingPlane extends HalfSpace {
  /** About the area that the points which stand on it span, as a share of the squared size. */
  footprint: number;
}

/**
 * The planes on which a body could stand, with the widest footprint first. Each is a least height of some inner point
 * above a plane that touches the body. For the centre of mass, it would stand there by itself; for other points, it may
 * have to be stuck down. The normals point up, into the body.
 */
export function restingPlanes(positions: Float64Array, inner: Vec3[]): RestingPlane[] {
  const points = selectPoints(positions, spread(range(positions.length / 3), SAMPLED_POINTS));
  const size = diagonalOf(boundsOf(points));
  const normals: Vec3[] = [];
  for (const center of inner) {
    const heightAbove = (up: Vec3): number => dot(up, center) - lowestAlong(up, points);
    for (let up of directionsAllRound(STARTS)) {
      for (let tilt = TILT.first; tilt > TILT.last;) {
        const lowest = leastBy([up, ...tilted(up, tilt, 8)], heightAbove);
        if (lowest === up) tilt /= 2;
        up = lowest;
      }
      if (normals.every((other) => dot(other, up) < SAME_PLANE)) normals.push(up);
    }
  }
  return normals
    .map((normal) => {
      const floor = lowestAlong(normal, positions);
      const sole = range(points.length / 3)
        .map((i) => pointAt(points, i))
        .filter((point) => dot(normal, point) < floor + SOLE * size);
      return { point: scale(normal, floor), normal, footprint: spannedArea(sole, normal) / size ** 2 };
    })
    .sort((a, b) => b.footprint - a.footprint);
}

/** The height of the lowest point. */
export function lowestAlong([x, y, z]: Vec3, positions: Float64Array): number {
  let lowest = Infinity;
  for (let at = 0; at < positions.length; at += 3)
    lowest = Math.min(lowest, x * positions[at] + y * positions[at + 1] + z * positions[at + 2]);
  return lowest;
}

/** Unit vectors spread evenly, on Fibonacci's spiral. */
export function directionsAllRound(count: number): Vec3[] {
  return range(count).map((i) => {
    const y = 1 - (2 * i + 1) / count;
    const angle = i * Math.PI * (3 - Math.sqrt(5));
    return [Math.sqrt(1 - y * y) * Math.cos(angle), y, Math.sqrt(1 - y * y) * Math.sin(angle)];
  });
}

/** Unit vectors in a ring about `axis`, about `angle` from it. */
export function tilted(axis: Vec3, angle: number, count: number): Vec3[] {
  const [u, v] = tangentsOf(axis);
  return range(count).map((i) => {
    const turn = (2 * Math.PI * i) / count;
    return normalize(add(axis, add(scale(u, angle * Math.cos(turn)), scale(v, angle * Math.sin(turn)))));
  });
}

/** Two unit vectors square with a third, and with each other. */
export function tangentsOf(axis: Vec3): [Vec3, Vec3] {
  const u = normalize(cross(axis, Math.abs(axis[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  return [u, cross(axis, u)];
}

/** Of the ellipse with the points' covariance: 4 pi sqrt(det). */
function spannedArea(points: Vec3[], normal: Vec3): number {
  const [xs, ys] = tangentsOf(normal).map((tangent) => {
    const along = points.map((point) => dot(tangent, point));
    const middle = mean(along);
    return along.map((value) => value - middle);
  });
  const determinant = innerProduct(xs, xs) * innerProduct(ys, ys) - innerProduct(xs, ys) ** 2;
  return (4 * Math.PI * Math.sqrt(Math.max(0, determinant))) / points.length || 0;
}

/** What lies within this share of a body's size of its lowest point is its sole. */
const SOLE_HEIGHT = 0.05;

export function soleOf(positions: Float64Array, size: number, up: Vec3): number[] {
  const top = lowestAlong(up, positions) + SOLE_HEIGHT * size;
  return range(positions.length / 3).filter((vertex) => dot(up, pointAt(positions, vertex)) < top);
}
