import type { Vec3 } from '../../numerics/vec3.js';
import { STACK_SIZE, type BoxTree } from './box-tree.js';
import { TRIANGLE_STRIDE } from './triangle.js';

/** As a share of the largest coordinate: far above rounding, and far below any feature of a surface. */
const CLEARANCE = 1e-9;

/** Whether as many triangles run along each edge one way as the other, which makes all winding numbers whole. */
export function isClosed(triangles: ArrayLike<number>, vertexCount: number): boolean {
  const rising: number[] = [];
  const falling: number[] = [];
  for (let corner = 0; corner < triangles.length; corner++) {
    const from = triangles[corner];
    const to = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    if (from < to) rising.push(from * vertexCount + to);
    if (to < from) falling.push(to * vertexCount + from);
  }
  if (rising.length !== falling.length) return false;
  const [up, down] = [rising, falling].map((edges) => new Float64Array(edges).sort());
  for (let i = 0; i < up.length; i++) if (up[i] !== down[i]) return false;
  return true;
}

/** The winding numbers of a closed surface, as the times that a ray along x leaves it less the times that it enters. */
export class CrossingCounter {
  private readonly stack: Uint32Array = new Uint32Array(STACK_SIZE);
  private readonly clearance: number;

  /** `corners` holds the triangles in the tree's order. */
  constructor(
    private readonly tree: BoxTree,
    private readonly corners: Float64Array,
  ) {
    this.clearance = CLEARANCE * Math.max(...tree.boxes.subarray(0, 6).map(Math.abs));
  }

  /** Undefined if rounding could decide it: if the point is on a triangle, or its ray meets an edge. */
  at(p: Vec3): number | undefined {
    const { stack, corners, clearance } = this;
    const { boxes, starts, ends, secondChildren } = this.tree;
    const x = p[0];
    const y = p[1];
    const z = p[2];
    let winding = 0;
    let waiting = 1;
    stack[0] = 0;
    while (waiting > 0) {
      const node = stack[--waiting];
      const box = 6 * node;
      if (y < boxes[box + 1] || y > boxes[box + 4] || z < boxes[box + 2] || z > boxes[box + 5]) continue;
      if (x > boxes[box + 3] + clearance) continue;
      if (secondChildren[node]) {
        stack[waiting++] = node + 1;
        stack[waiting++] = secondChildren[node];
        continue;
      }
      for (let at = TRIANGLE_STRIDE * starts[node]; at < TRIANGLE_STRIDE * ends[node]; at += TRIANGLE_STRIDE) {
        const py = y - corners[at + 1];
        const pz = z - corners[at + 2];
        const uy = corners[at + 4];
        const uz = corners[at + 5];
        const vy = corners[at + 7];
        const vz = corners[at + 8];
        // Seen along x: twice the triangle's signed area, and the point's barycentric weights times that.
        const area = uy * vz - uz * vy;
        const s = py * vz - pz * vy;
        const t = uy * pz - uz * py;
        const rest = area - s - t;
        const doubt = clearance * (Math.abs(uy) + Math.abs(uz) + Math.abs(vy) + Math.abs(vz));
        if ((s < -doubt || t < -doubt || rest < -doubt) && (s > doubt || t > doubt || rest > doubt)) continue;
        if (Math.min(Math.abs(s), Math.abs(t), Math.abs(rest)) <= doubt) return undefined;
        const ahead = corners[at] + (s * corners[at + 3] + t * corners[at + 6]) / area - x;
        if (!(Math.abs(ahead) > clearance)) return undefined;
        if (ahead > 0) winding += area > 0 ? 1 : -1;
      }
    }
    return winding;
  }
}
