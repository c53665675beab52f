import { add, normalize, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { BoxTree, STACK_SIZE } from './box-tree.js';
import { intersectTriangle, nearestOnTriangle, TRIANGLE_STRIDE } from './triangle.js';
import { WindingField } from './winding.js';

/** A point on a surface. */
export interface SurfaceHit {
  point: Vec3;
  /** From the query's point, or from the ray's origin. */
  distance: number;
  triangle: number;
  /** The weights of the triangle's three corners. */
  barycentric: Vec3;
}

/** Lets a ray that only touches a box's edge or corner enter it, despite rounding. */
const BOX_EXIT_SLACK = 1 + 1e-12;

/** Distance, ray and inside queries on triangles, which need not be closed or connected. It copies its input. */
export class TriangleTree {
  private readonly tree: BoxTree;
  /** The triangles in the tree's order, each as a corner and two edges. */
  private readonly corners: Float64Array;
  private readonly stack: Uint32Array = new Uint32Array(STACK_SIZE);
  private readonly stackBounds: Float64Array = new Float64Array(STACK_SIZE);
  private readonly found: Float64Array = new Float64Array(2);
  private winding?: WindingField;

  constructor({ positions, triangles }: { positions: ArrayLike<number>; triangles: ArrayLike<number> }) {
    this.tree = new BoxTree(positions, triangles, 3);
    this.corners = new Float64Array(3 * triangles.length);
    this.tree.order.forEach((triangle, slot) => {
      for (let axis = 0; axis < 3; axis++) {
        const at = TRIANGLE_STRIDE * slot + axis;
        const first = positions[3 * triangles[3 * triangle] + axis];
        this.corners[at] = first;
        this.corners[at + 3] = positions[3 * triangles[3 * triangle + 1] + axis] - first;
        this.corners[at + 6] = positions[3 * triangles[3 * triangle + 2] + axis] - first;
      }
    });
  }

  closestPoint(p: Vec3): SurfaceHit {
    const slot = this.findLeast(p, undefined);
    if (slot < 0) throw new RangeError(`No triangle is nearest to (${p.join(', ')}).`);
    return this.hitAt(slot, Math.sqrt(this.measure(slot, p, undefined)));
  }

  /** The first hit at or after the origin, on either side of a triangle. `direction` may have any length. */
  raycast(origin: Vec3, direction: Vec3): SurfaceHit | undefined {
    const unit = normalize(direction);
    const slot = this.findLeast(origin, unit);
    return slot < 0 ? undefined : this.hitAt(slot, this.measure(slot, origin, unit));
  }

  /** About 1 inside an outward surface and 0 outside it; across a hole it passes smoothly through 1/2. */
  windingNumber(p: Vec3): number {
    this.winding ??= new WindingField(this.tree, this.corners);
    return this.winding.at(p);
  }

  /** Branch and bound: the slot of the triangle with the least measure, or -1 if all are infinite. */
  private findLeast(p: Vec3, direction: Vec3 | undefined): number {
    const { stack, stackBounds } = this;
    const { starts, ends, secondChildren } = this.tree;
    let least = Infinity;
    let best = -1;
    let waiting = 1;
    stack[0] = stackBounds[0] = 0;
    while (waiting > 0) {
      const node = stack[--waiting];
      if (stackBounds[waiting] >= least) continue;
      const second = secondChildren[node];
      if (second) {
        const firstBound = this.lowerBound(node + 1, p, direction);
        const secondBound = this.lowerBound(second, p, direction);
        const firstIsNearer = firstBound < secondBound;
        stack[waiting] = firstIsNearer ? second : node + 1;
        stackBounds[waiting++] = firstIsNearer ? secondBound : firstBound;
        stack[waiting] = firstIsNearer ? node + 1 : second;
        stackBounds[waiting++] = firstIsNearer ? firstBound : secondBound;
        continue;
      }
      for (let slot = starts[node]; slot < ends[node]; slot++) {
        const measure = this.measure(slot, p, direction);
        if (measure < least) {
          least = measure;
          best = slot;
        }
      }
    }
    return best;
  }

  /** The distance to a triangle along a ray or, with no direction, its squared distance from p. */
  private measure(slot: number, p: Vec3, direction: Vec3 | undefined): number {
    const at = TRIANGLE_STRIDE * slot;
    return direction
      ? intersectTriangle(this.corners, at, p, direction, this.found)
      : nearestOnTriangle(this.corners, at, p, this.found);
  }

  /** The same measure, to a node's box. */
  private lowerBound(node: number, p: Vec3, direction: Vec3 | undefined): number {
    if (!direction) return this.tree.squaredDistance(node, p[0], p[1], p[2]);
    let entry = 0;
    let exit = Infinity;
    for (let axis = 0; axis < 3; axis++) {
      const low = this.tree.boxes[6 * node + axis] - p[axis];
      const high = this.tree.boxes[6 * node + 3 + axis] - p[axis];
      const speed = direction[axis];
      if (speed !== 0) {
        entry = Math.max(entry, (speed > 0 ? low : high) / speed);
        exit = Math.min(exit, (speed > 0 ? high : low) / speed);
      } else if (low > 0 || high < 0) return Infinity;
    }
    return entry <= exit * BOX_EXIT_SLACK ? entry : Infinity;
  }

  /** The point that the last call to `measure` found. */
  private hitAt(slot: number, distance: number): SurfaceHit {
    const s = this.found[0];
    const t = this.found[1];
    const offset = add(scale(pointAt(this.corners, 3 * slot + 1), s), scale(pointAt(this.corners, 3 * slot + 2), t));
    return {
      point: add(pointAt(this.corners, 3 * slot), offset),
      distance,
      triangle: this.tree.order[slot],
      barycentric: [1 - s - t, s, t],
    };
  }
}
