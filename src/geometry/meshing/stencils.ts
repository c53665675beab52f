import type { Lattice } from './lattice.js';

/** The mesh that the stencils add to. */
export interface StencilTarget {
  lattice: Lattice;
  /** The mesh vertex at a lattice point. */
  vertexAt(point: number): number;
  /** The mesh vertex where the surface cuts a lattice edge. */
  vertexOn(inner: number, outer: number): number;
  /** Adds a tetrahedron, whose corners may come in any order. */
  add(a: number, b: number, c: number, d: number): void;
}

/**
 * Fills the part of a lattice tetrahedron that is inside the surface, given its points inside (at least one), on and
 * outside the surface. That part is a tetrahedron, a pyramid or a prism. Its four-sided faces are split by a rule that
 * depends only on the face, so neighbours agree; together these cases are Labelle and Shewchuk's twelve stencils.
 */
export function applyStencil(mesh: StencilTarget, inner: number[], on: number[], outer: number[]): void {
  if (outer.length === 0 || inner.length === 1) {
    const [a, b, c, d] = [
      ...[...inner, ...on].map((point) => mesh.vertexAt(point)),
      ...outer.map((point) => mesh.vertexOn(inner[0], point)),
    ];
    mesh.add(a, b, c, d);
  } else if (on.length === 1) {
    addPyramid(mesh, inner[0], inner[1], outer[0], mesh.vertexAt(on[0]));
  } else if (inner.length === 2) {
    // The two faces on the inner edge always take their diagonals from opposite ends of it.
    const [a, b] = diagonalStartsAt(mesh.lattice, inner[0], inner[1], outer[0]) ? inner : [inner[1], inner[0]];
    const apex = mesh.vertexOn(b, outer[0]);
    addPyramid(mesh, a, b, outer[1], apex);
    mesh.add(mesh.vertexAt(a), mesh.vertexOn(a, outer[0]), mesh.vertexOn(a, outer[1]), apex);
  } else {
    // Two of the prism's three diagonals meet at the cut on the long edge.
    const long = inner.findIndex((point) => mesh.lattice.isLong(point, outer[0]));
    const [a, b] = inner.toSpliced(long, 1);
    const apex = mesh.vertexOn(inner[long], outer[0]);
    addPyramid(mesh, a, b, outer[0], apex);
    mesh.add(mesh.vertexAt(a), mesh.vertexAt(b), mesh.vertexAt(inner[long]), apex);
  }
}

/** A pyramid whose base is what the surface leaves of the lattice face (a, b, outer). */
function addPyramid(mesh: StencilTarget, a: number, b: number, outer: number, apex: number): void {
  const [start, other] = diagonalStartsAt(mesh.lattice, a, b, outer) ? [a, b] : [b, a];
  const end = mesh.vertexOn(other, outer);
  mesh.add(mesh.vertexAt(start), end, mesh.vertexAt(other), apex);
  mesh.add(mesh.vertexAt(start), end, mesh.vertexOn(start, outer), apex);
}

/**
 * Whether the cut face (a, b, outer) is split from a to the cut on b's edge. The diagonal ends on the face's long edge
 * if that is cut; if it is whole, the parity rule decides.
 */
function diagonalStartsAt(lattice: Lattice, a: number, b: number, outer: number): boolean {
  if (!lattice.isLong(a, b)) return lattice.isLong(b, outer);
  let parity = a & 1;
  for (let axis = 0; axis < 3; axis++) {
    if (lattice.coordinate(a, axis) > lattice.coordinate(outer, axis)) parity ^= 1;
  }
  return parity === 0;
}
