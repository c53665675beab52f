import { boundsOf, type Surface } from '../geometry/mesh.js';
import { isInside } from '../geometry/queries/signed-distance.js';
import { TriangleTree } from '../geometry/queries/triangle-tree.js';
import { orientSurface } from '../geometry/surface/orient.js';
import { dot, length, normalize, subtract, type Vec3 } from '../numerics/vec3.js';
import type { Collider, Path } from './scene.js';

/** How deep a point is in a solid (its signed distance, negated), and the unit vector that leads out. */
export interface Penetration {
  depth: number;
  normal: Vec3;
}

/** A rigid solid, which a path may move. */
export interface Obstacle {
  friction: number;
  path?: Path;
  /** In the solid's place before any move. Undefined outside. */
  penetration(point: Vec3): Penetration | undefined;
}

export function obstacleOf(collider: Collider): Obstacle {
  const { friction, path } = collider;
  if ('mesh' in collider) return { friction, path, penetration: meshPenetration(collider.mesh) };
  if ('plane' in collider) {
    const normal = normalize(collider.plane.normal);
    const height = dot(normal, collider.plane.point);
    return {
      friction,
      path,
      penetration: (point) =>
        dot(normal, point) < height ? { depth: height - dot(normal, point), normal } : undefined,
    };
  }
  const { center, radius } = collider.sphere;
  return {
    friction,
    path,
    penetration(point: Vec3): Penetration | undefined {
      const offset = subtract(point, center);
      return length(offset) < radius ? { depth: radius - length(offset), normal: normalize(offset) } : undefined;
    },
  };
}

function meshPenetration(mesh: Surface): Obstacle['penetration'] {
  const tree = new TriangleTree(orientSurface(mesh));
  const { min, max } = boundsOf(mesh.positions);
  return (point) => {
    if (point.some((coordinate, axis) => coordinate < min[axis] || coordinate > max[axis]) || !isInside(tree, point))
      return undefined;
    const nearest = tree.closestPoint(point);
    return { depth: nearest.distance, normal: normalize(subtract(nearest.point, point)) };
  };
}
