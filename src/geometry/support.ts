import { distance, dot, length, normalize, pointAt, subtract, type Vec3 } from '../numerics/vec3.js';
import type { Box } from './mesh.js';

export interface Ball {
  center: Vec3;
  radius: number;
}

/** All that lies behind a plane, whose unit normal points out of it. */
export interface HalfSpace {
  point: Vec3;
  normal: Vec3;
}

/** The region of space in which an object is held still. It belongs to no mesh, so it holds any mesh alike. */
export interface Support {
  boxes: Box[];
  balls: Ball[];
  planes?: HalfSpace[];
}

export const NO_SUPPORT: Readonly<Support> = { boxes: [], balls: [] };

export function isFree({ boxes, balls, planes = [] }: Support): boolean {
  return boxes.length + balls.length + planes.length === 0;
}

/** The distance to the region, negative inside it and infinite for a free body; and its gradient. */
export function signedDistanceToSupport(
  { boxes, balls, planes = [] }: Support,
  point: Vec3,
): { distance: number; gradient: Vec3 } {
  let nearest = { distance: Infinity, gradient: [0, 0, 0] as Vec3 };
  const consider = (offset: Vec3, gap: number): void => {
    if (gap < nearest.distance) nearest = { distance: gap, gradient: normalize(offset) };
  };
  for (const { min, max } of boxes) {
    const gaps = point.map((coordinate, axis) => Math.max(min[axis] - coordinate, coordinate - max[axis]));
    const widest = Math.max(...gaps);
    const outward = gaps.map(
      (gap, axis) =>
        (widest > 0 ? Math.max(0, gap) : Number(gap === widest)) * (2 * point[axis] < min[axis] + max[axis] ? -1 : 1),
    ) as Vec3;
    consider(outward, widest > 0 ? length(outward) : widest);
  }
  for (const { center, radius } of balls) consider(subtract(point, center), distance(point, center) - radius);
  for (const plane of planes) consider(plane.normal, dot(plane.normal, subtract(point, plane.point)));
  return nearest;
}

/** 0 inside the region. */
export function distanceToSupport(support: Support, point: Vec3): number {
  return Math.max(0, signedDistanceToSupport(support, point).distance);
}

/** 1 for each point inside the region. */
export function heldPoints(support: Support, positions: Float64Array): Uint8Array {
  return Uint8Array.from({ length: positions.length / 3 }, (_, i) =>
    Number(distanceToSupport(support, pointAt(positions, i)) === 0),
  );
}

/** Balls of one radius that hold all the points, centred on some of them, the earlier ones first. */
export function coverWithBalls(points: Vec3[], radius: number): Support {
  const balls: Ball[] = [];
  for (const point of points) {
    if (balls.every(({ center }) => distance(point, center) > radius)) balls.push({ center: point, radius });
  }
  return { boxes: [], balls };
}
