import { add, cross, distance, length, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { STACK_SIZE, type BoxTree } from './box-tree.js';
import { solidAngle, TRIANGLE_STRIDE } from './triangle.js';

/** A node counts as one dipole from this many of its radii away. The error is then a few hundredths at most. */
const FAR_RADII = 2.5;

/** A dipole is its centre, its area vector, and the squared distance from which it may stand for its triangles. */
const DIPOLE_STRIDE = 7;

/** Generalised winding numbers, with far triangles summed as dipoles (Barill et al. 2018). */
export class WindingField {
  private readonly dipoles: Float64Array;
  private readonly stack: Uint32Array = new Uint32Array(STACK_SIZE);

  /** `corners` holds the triangles in the tree's order. */
  constructor(
    private readonly tree: BoxTree,
    private readonly corners: Float64Array,
  ) {
    this.dipoles = new Float64Array(DIPOLE_STRIDE * tree.starts.length);
    this.fitDipole(0);
  }

  at(p: Vec3): number {
    const { dipoles, corners, stack } = this;
    const { starts, ends, secondChildren } = this.tree;
    let angle = 0;
    let waiting = 1;
    stack[0] = 0;
    while (waiting > 0) {
      const node = stack[--waiting];
      const at = DIPOLE_STRIDE * node;
      const x = dipoles[at] - p[0];
      const y = dipoles[at + 1] - p[1];
      const z = dipoles[at + 2] - p[2];
      const squared = x * x + y * y + z * z;
      if (squared > dipoles[at + 6]) {
        angle += (x * dipoles[at + 3] + y * dipoles[at + 4] + z * dipoles[at + 5]) / (squared * Math.sqrt(squared));
      } else if (secondChildren[node]) {
        stack[waiting++] = node + 1;
        stack[waiting++] = secondChildren[node];
      } else {
        for (let i = starts[node]; i < ends[node]; i++) angle += solidAngle(corners, TRIANGLE_STRIDE * i, p);
      }
    }
    return angle / (4 * Math.PI);
  }

  /** Fits the dipoles of a node and of all below it. */
  private fitDipole(node: number): Patch {
    const { starts, ends, secondChildren } = this.tree;
    const parts = secondChildren[node]
      ? [this.fitDipole(node + 1), this.fitDipole(secondChildren[node])]
      : Array.from({ length: ends[node] - starts[node] }, (_, i) => trianglePatch(this.corners, starts[node] + i));
    const patch: Patch = { area: 0, areaVector: [0, 0, 0], center: [0, 0, 0], radius: 0 };
    for (const part of parts) patch.area += part.area;
    for (const part of parts) {
      patch.areaVector = add(patch.areaVector, part.areaVector);
      patch.center = add(patch.center, scale(part.center, patch.area > 0 ? part.area / patch.area : 1 / parts.length));
    }
    const aroundParts = Math.max(0, ...parts.map((part) => distance(part.center, patch.center) + part.radius));
    patch.radius = Math.min(aroundParts, this.farthestCorner(node, patch.center));
    this.dipoles.set([...patch.center, ...patch.areaVector, (FAR_RADII * patch.radius) ** 2], DIPOLE_STRIDE * node);
    return patch;
  }

  private farthestCorner(node: number, from: Vec3): number {
    const { boxes } = this.tree;
    return Math.hypot(...from.map((x, axis) => Math.max(x - boxes[6 * node + axis], boxes[6 * node + 3 + axis] - x)));
  }
}

/** Some triangles, all within `radius` of their centre of area. */
interface Patch {
  area: number;
  areaVector: Vec3;
  center: Vec3;
  radius: number;
}

function trianglePatch(corners: Float64Array, triangle: number): Patch {
  const u = pointAt(corners, 3 * triangle + 1);
  const v = pointAt(corners, 3 * triangle + 2);
  const areaVector = scale(cross(u, v), 1 / 2);
  const toCenter = scale(add(u, v), 1 / 3);
  return {
    area: length(areaVector),
    areaVector,
    center: add(pointAt(corners, 3 * triangle), toCenter),
    radius: Math.max(length(toCenter), distance(u, toCenter), distance(v, toCenter)),
  };
}
