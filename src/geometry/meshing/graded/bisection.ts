import type { Vec3 } from '../../../numerics/vec3.js';
import { embedPoints } from '../../queries/embedding.js';
import { PointGrid } from '../../queries/point-grid.js';
import { centroidOf } from '../../surface/facets.js';
import type { Lattice } from '../lattice.js';
import { EDGES, EditableMesh, type Tetrahedron } from './editable-mesh.js';

/** A place, and the longest edge that is wanted in it. */
export interface SizedBall {
  center: Vec3;
  radius: number;
  size: number;
}

/** Edges whose lengths differ by less than this share are equally long, but for rounding. */
const TIE = 1e-6;
/** In longest edges: a line along the lattice passes this near to the centroids of the tetrahedra beside it. */
const NEARNESS = 0.33;

/** The tetrahedra of those cells of a lattice whose corner passes a test. */
export function meshLattice(lattice: Lattice, isWanted: (corner: Vec3) => boolean): EditableMesh {
  const mesh = new EditableMesh();
  const vertices = new Map<number, number>();
  const vertexAt = (point: number): number => {
    const vertex = vertices.get(point) ?? mesh.addVertex(lattice.position(point));
    vertices.set(point, vertex);
    return vertex;
  };
  for (let corner = 0; corner < lattice.pointCount; corner += 2) {
    if (!isWanted(lattice.position(corner))) continue;
    for (const offsets of lattice.cellTetrahedra) {
      const [a, b, c, d] = offsets.map((offset) => vertexAt(corner + offset));
      mesh.add(mesh.quality([a, b, c, d]) > 0 ? [a, b, c, d] : [a, b, d, c]);
    }
  }
  return mesh;
}

/**
 * The longest edge, in cells, that bisection of the lattice leaves when edges may be `size` long. It passes through
 * a cube's edge, half its diagonal and half its face's diagonal, and then repeats at half the scale.
 */
function bisectedSize(size: number): number {
  const octave = 2 ** Math.floor(Math.log2(size));
  return octave * ([Math.sqrt(3), Math.SQRT2].find((step) => octave * step <= size) ?? 1);
}

/** Bisects the tetrahedra near each ball until their edges are no longer than its `size`. */
export function refineAround(mesh: EditableMesh, spacing: number, balls: SizedBall[]): void {
  const shortest = balls.reduce((least, { size }) => Math.min(least, size), Infinity);
  // Longest first, so that each pass looks for edges of one length, with a grid to suit.
  for (
    let length = spacing;
    length > shortest * (1 + TIE);
    length = spacing * bisectedSize((length / spacing) * (1 - TIE))
  ) {
    const near = balls.filter(({ size }) => size * (1 + TIE) < length);
    const reach = near.reduce((most, { radius }) => Math.max(most, radius), 0) + NEARNESS * length;
    const grid = new PointGrid(2 * reach);
    const kept = near.filter(({ center }) => grid.addIfClear(center, length / 4));
    // A set's iterator also visits the halves that are added on the way.
    for (const tetrahedron of mesh.tetrahedra) {
      const [a, b] = longestEdge(mesh, tetrahedron);
      if (mesh.squaredLength(a, b) < length ** 2 * (1 - TIE)) continue;
      const middle = centroidOf(tetrahedron.map((vertex) => mesh.point(vertex)));
      const nearest = grid.nearest(...middle, reach);
      if (nearest >= 0 && grid.distanceTo(nearest, ...middle) < kept[nearest].radius + NEARNESS * length)
        bisect(mesh, a, b);
    }
  }
}

/** Longer edges beside an edge are bisected before it (Rivara 1997), so that only a few shapes ever arise. */
function bisect(mesh: EditableMesh, a: number, b: number): void {
  const limit = mesh.squaredLength(a, b) * (1 + TIE);
  for (;;) {
    const edges = mesh.around(a, b).map((tetrahedron) => longestEdge(mesh, tetrahedron));
    const longer = edges.find((edge) => mesh.squaredLength(...edge) > limit);
    if (!longer) break;
    bisect(mesh, ...longer);
  }
  mesh.split(a, b, 1 / 2);
}

function longestEdge(mesh: EditableMesh, corners: Tetrahedron): [number, number] {
  let longest = EDGES[0];
  let most = 0;
  for (const edge of EDGES) {
    const squared = mesh.squaredLength(corners[edge[0]], corners[edge[1]]);
    if (squared <= most) continue;
    most = squared;
    longest = edge;
  }
  return [corners[longest[0]], corners[longest[1]]];
}

/** The longest edge of the tetrahedron that holds each point, as a `bisectedSize` of the spacing. */
export function sizesAt(mesh: EditableMesh, spacing: number, points: Vec3[]): number[] {
  const { corners } = embedPoints(mesh.toVolume(), Float64Array.from(points.flat()));
  return points.map((_, i) => {
    const longest = Math.sqrt(mesh.squaredLength(...longestEdge(mesh, [...corners.subarray(4 * i, 4 * i + 4)])));
    return spacing * bisectedSize((longest / spacing) * (1 + TIE));
  });
}
