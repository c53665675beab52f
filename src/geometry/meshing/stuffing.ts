import { add, scale } from '../../numerics/vec3.js';
import type { Box, Volume } from '../mesh.js';
import { signedVolume } from '../volume.js';
import { dihedralAngles } from './dihedral.js';
import { reshaped, type Implicit } from './implicit.js';
import { Lattice } from './lattice.js';
import { applyStencil, type StencilTarget } from './stencils.js';
import { WarpedLattice } from './warping.js';

/** Every dihedral angle of a stuffed mesh lies between these, in degrees. */
export const MIN_DIHEDRAL_ANGLE = 9.3;
export const MAX_DIHEDRAL_ANGLE = 161.7;

/**
 * Fills a solid with tetrahedra by isosurface stuffing (Labelle and Shewchuk 2007). The boundary's vertices lie on the
 * surface; sharp edges are bevelled, and parts thinner than a cell may be lost.
 *
 * @param inside Negative inside. Only its sign decides the mesh, but the closer to linear, the fewer calls it takes.
 * @param bounds Whatever lies outside this box is cut away.
 * @param spacing The edge of the lattice's cubes, each of which gives two vertices.
 * @example stuffIsosurface((x, y, z) => Math.hypot(x, y, z) - 1, { min: [-1, -1, -1], max: [1, 1, 1] }, 0.2)
 */
export function stuffIsosurface(inside: Implicit, bounds: Box, spacing: number): Volume {
  const solid = clipToBox(inside, bounds);
  const lattice = new Lattice(bounds, spacing);
  const warped = new WarpedLattice(lattice, solid);
  const mesh = new MeshBuilder(warped);
  for (let corner = 0; corner < lattice.pointCount; corner += 2) stuffCell(mesh, warped, solid, corner);
  return { positions: new Float64Array(mesh.positions), tetrahedra: new Uint32Array(mesh.tetrahedra) };
}

function stuffCell(mesh: MeshBuilder, warped: WarpedLattice, solid: Implicit, corner: number): void {
  const { lattice, values } = warped;
  for (const offsets of lattice.cellTetrahedra) {
    const a = corner + offsets[0];
    const b = corner + offsets[1];
    const c = corner + offsets[2];
    const d = corner + offsets[3];
    if (Math.min(c, d) < 0 || b >= values.length) continue;
    if (values[a] < 0 || values[b] < 0 || values[c] < 0 || values[d] < 0) {
      if (values[a] <= 0 && values[b] <= 0 && values[c] <= 0 && values[d] <= 0) mesh.addWhole(a, b, c, d);
      else addClipped(mesh, values, [a, b, c, d]);
    } else if (values[a] === 0 && values[b] === 0 && values[c] === 0 && values[d] === 0) {
      if (isWorthKeeping(warped, solid, [a, b, c, d])) mesh.addWhole(a, b, c, d);
    }
  }
}

function clipToBox(inside: Implicit, { min, max }: Box): Implicit {
  return reshaped(inside, (value, x, y, z) => {
    const beyond = Math.max(min[0] - x, x - max[0], min[1] - y, y - max[1], min[2] - z, z - max[2]);
    return beyond > 0 ? Math.max(beyond, value) : value;
  });
}

function addClipped(mesh: MeshBuilder, values: Float32Array, points: number[]): void {
  const inner: number[] = [];
  const on: number[] = [];
  const outer: number[] = [];
  for (const point of points) (values[point] < 0 ? inner : values[point] > 0 ? outer : on).push(point);
  applyStencil(mesh, inner, on, outer);
}

/** With all four corners on the surface, a tetrahedron may be on either side of it, and has no bound on its angles. */
function isWorthKeeping(warped: WarpedLattice, solid: Implicit, points: number[]): boolean {
  const corners = points.map((point) => warped.position(point));
  return (
    solid(...scale(corners.reduce(add), 1 / 4)) < 0 &&
    dihedralAngles(corners).every((angle) => angle > MIN_DIHEDRAL_ANGLE && angle < MAX_DIHEDRAL_ANGLE)
  );
}

/** Makes each vertex when a tetrahedron first needs it, so that none is unused and neighbours have close numbers. */
class MeshBuilder implements StencilTarget {
  readonly lattice: Lattice;
  readonly positions: number[] = [];
  readonly tetrahedra: number[] = [];
  private readonly pointVertices: Int32Array;
  private readonly cutVertices: Map<number, number> = new Map();

  constructor(private readonly warped: WarpedLattice) {
    this.lattice = warped.lattice;
    this.pointVertices = new Int32Array(this.lattice.pointCount).fill(-1);
  }

  vertexAt(point: number): number {
    if (this.pointVertices[point] < 0) {
      this.pointVertices[point] = this.positions.push(...this.warped.position(point)) / 3 - 1;
    }
    return this.pointVertices[point];
  }

  vertexOn(inner: number, outer: number): number {
    const key = this.warped.edgeKey(inner, outer);
    const vertex = this.cutVertices.get(key) ?? this.positions.push(...this.warped.cut(inner, outer)) / 3 - 1;
    this.cutVertices.set(key, vertex);
    return vertex;
  }

  add(a: number, b: number, c: number, d: number): void {
    if (signedVolume(this.positions, a, b, c, d) > 0) this.tetrahedra.push(a, b, c, d);
    else this.tetrahedra.push(a, b, d, c);
  }

  /** Adds the tetrahedron between four lattice points. */
  addWhole(a: number, b: number, c: number, d: number): void {
    this.add(this.vertexAt(a), this.vertexAt(b), this.vertexAt(c), this.vertexAt(d));
  }
}
