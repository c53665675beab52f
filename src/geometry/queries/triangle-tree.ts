import { add, normalize, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { BoxTree, STACK_SIZE } from './box-tree.js';
import { CrossingCounter, isClosed } from './crossings.js';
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
  /** The query's point and direction. Typed arrays keep the walks' code to one kind of array. */
  private readonly origin: Float64Array = new Float64Array(3);
  private readonly direction: Float64Array = new Float64Array(3);
  private readonly triangles: Uint32Array;
  private readonly vertexCount: number;
  private winding?: WindingField;
  /** Null for a surface with holes. */
  private crossings?: CrossingCounter | null;

  constructor({ positions, triangles }: { positions: ArrayLike<number>; triangles: ArrayLike<number> }) {
    this.triangles = new Uint32Array(triangles);
    this.vertexCount = positions.length / 3;
    this.tree = new BoxTree(positions, this.triangles, 3);
    this.corners = cornersInOrder(positions, this.triangles, this.tree.order);
  }

  closestPoint(p: Vec3): SurfaceHit {
    copy(p, this.origin);
    const slot = this.findLeast(false, Infinity);
    if (slot < 0) throw new RangeError(`No triangle is nearest to (${p.join(', ')}).`);
    return this.hitAt(slot, Math.sqrt(this.measure(slot, false)));
  }

  /** The distance to the surface, or `reach` if that is less. */
  distanceTo(p: Vec3, reach: number = Infinity): number {
    copy(p, this.origin);
    const slot = this.findLeast(false, reach * reach);
    return slot < 0 ? reach : Math.sqrt(this.measure(slot, false));
  }

  /**
   * The first hit at or after the origin and nearer than `reach`, on either side of a triangle. `direction` may have
   * any length.
   */
  raycast(origin: Vec3, direction: Vec3, reach: number = Infinity): SurfaceHit | undefined {
    copy(origin, this.origin);
    copy(normalize(direction), this.direction);
    const slot = this.findLeast(true, reach);
    return slot < 0 ? undefined : this.hitAt(slot, this.measure(slot, true));
  }

  /** The exact winding number, at a small part of the cost. Undefined if the surface has holes, and at a rare point. */
  wholeWindingNumber(p: Vec3): number | undefined {
    if (this.crossings === undefined)
      this.crossings = isClosed(this.triangles, this.vertexCount) ? new CrossingCounter(this.tree, this.corners) : null;
    return this.crossings?.at(p);
  }

  /** About 1 inside an outward surface and 0 outside it; across a hole it passes smoothly through 1/2. */
  windingNumber(p: Vec3): number {
    this.winding ??= new WindingField(this.tree, this.corners);
    return this.winding.at(p);
  }

  /** Branch and bound: the slot of the triangle with the least measure, or -1 if none is below `limit`. */
  private findLeast(isRay: boolean, limit: number): number {
    const { stack, stackBounds } = this;
    const { starts, ends, secondChildren } = this.tree;
    let least = limit;
    let best = -1;
    let waiting = 1;
    stack[0] = stackBounds[0] = 0;
    while (waiting > 0) {
      const node = stack[--waiting];
      if (stackBounds[waiting] >= least) continue;
      const second = secondChildren[node];
      if (second) {
        const firstBound = this.lowerBound(node + 1, isRay);
        const secondBound = this.lowerBound(second, isRay);
        const firstIsNearer = firstBound < secondBound;
        stack[waiting] = firstIsNearer ? second : node + 1;
        stackBounds[waiting++] = firstIsNearer ? secondBound : firstBound;
        stack[waiting] = firstIsNearer ? node + 1 : second;
        stackBounds[waiting++] = firstIsNearer ? firstBound : secondBound;
        continue;
      }
      for (let slot = starts[node]; slot < ends[node]; slot++) {
        const measure = this.measure(slot, isRay);
        if (measure < least) {
          least = measure;
          best = slot;
        }
      }
    }
    return best;
  }

  /** The distance to a triangle along the ray, or its squared distance from the origin. */
  private measure(slot: number, isRay: boolean): number {
    const at = TRIANGLE_STRIDE * slot;
    return isRay
      ? intersectTriangle(this.corners, at, this.origin, this.direction, this.found)
      : nearestOnTriangle(this.corners, at, this.origin, this.found);
  }

  /** The same measure, to a node's box. */
  private lowerBound(node: number, isRay: boolean): number {
    const { origin: p, direction } = this;
    if (!isRay) return this.tree.squaredDistance(node, p[0], p[1], p[2]);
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

function cornersInOrder(positions: ArrayLike<number>, triangles: Uint32Array, order: Uint32Array): Float64Array {
  const corners = new Float64Array(TRIANGLE_STRIDE * order.length);
  for (let slot = 0; slot < order.length; slot++) {
    const triangle = order[slot];
    for (let axis = 0; axis < 3; axis++) {
      const at = TRIANGLE_STRIDE * slot + axis;
      const first = positions[3 * triangles[3 * triangle] + axis];
      corners[at] = first;
      corners[at + 3] = positions[3 * triangles[3 * triangle + 1] + axis] - first;
      corners[at + 6] = positions[3 * triangles[3 * triangle + 2] + axis] - first;
    }
  }
  return corners;
}

function copy(from: Vec3, to: Float64Array): void {
  for (let axis = 0; axis < 3; axis++) to[axis] = from[axis];
}
