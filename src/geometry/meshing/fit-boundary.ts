import { sum } from '../../numerics/statistics.js';
import { add, distance, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { vertexNormals, type Volume } from '../mesh.js';
import type { TriangleTree } from '../queries/triangle-tree.js';
import { centroidOf, measureSurface } from '../surface/facets.js';
import { boundaryTriangles, signedVolume, tetrahedronVolumes } from '../volume.js';
import { dihedralAngles } from './dihedral.js';
import { MAX_DIHEDRAL_ANGLE, MIN_DIHEDRAL_ANGLE } from './stuffing.js';

const MAX_SWEEPS = 16;
/** The fit ends when the volume is off by less than this share. */
const VOLUME_TOLERANCE = 0.005;
/** Shares of the way to its goal that a vertex tries, in turn. */
const STEPS = [1, 1 / 2, 1 / 4];
// These are shares of an edge of the boundary.
/** Bevels cost a layer about this deep at most. More would hide a part that is missing. */
const MAX_ALLOWANCE = 0.15;
const NEGLIGIBLE_MOVE = 0.01;

/**
 * Moves a stuffed mesh's vertices until it has the volume of the solid in `tree`, as far as the bounds on its angles
 * allow. Thickened parts shrink back onto the surface; then, as flat faces cut the corners of a slender part, the whole
 * boundary moves out by an allowance that makes up for them.
 */
export function fitBoundary(mesh: Volume, tree: TriangleTree, solidVolume: number): Volume {
  const volume = { positions: mesh.positions.slice(), tetrahedra: mesh.tetrahedra };
  const { positions } = volume;
  const triangles = boundaryTriangles(volume);
  const boundary = new Set(triangles);
  const stars = new Stars(volume);
  const edge = Math.sqrt((2 * measureSurface({ positions, triangles }).area) / (triangles.length / 3));
  // The inner vertices next to the boundary must give way to it.
  const below = new Set(
    [...boundary].flatMap((vertex) => stars.neighbors(vertex)).filter((vertex) => !boundary.has(vertex)),
  );
  let allowance = 0;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const missing = solidVolume - sum(tetrahedronVolumes(volume));
    if (Math.abs(missing) < VOLUME_TOLERANCE * solidVolume) break;
    const { area } = measureSurface({ positions, triangles });
    // At first, thickening may hide a loss elsewhere, or be mistaken for too large an allowance.
    if (sweep > 0) allowance = Math.min(Math.max(allowance + missing / area, 0), MAX_ALLOWANCE * edge);
    const normals = vertexNormals(positions, triangles);
    for (const vertex of boundary) {
      const [point, normal] = [pointAt(positions, vertex), pointAt(normals, vertex)];
      const nearest = tree.closestPoint(point).point;
      // Across a hole in the surface, the boundary is far from any triangle and yet where it belongs.
      const isOverHole = distance(point, nearest) > MAX_ALLOWANCE * edge && tree.windingNumber(point) > 1 / 4;
      const goal = add(nearest, scale(normal, allowance));
      if (!isOverHole && distance(point, goal) > NEGLIGIBLE_MOVE * edge) stars.move(vertex, goal);
    }
    for (const vertex of below) {
      stars.move(vertex, centroidOf(stars.neighbors(vertex).map((neighbor) => pointAt(positions, neighbor))));
    }
  }
  return volume;
}

/** The tetrahedra around each vertex. */
class Stars {
  private readonly around: number[][];

  constructor(private readonly volume: Volume) {
    this.around = Array.from({ length: volume.positions.length / 3 }, () => []);
    volume.tetrahedra.forEach((vertex, corner) => this.around[vertex].push(corner >> 2));
  }

  neighbors(vertex: number): number[] {
    return [...new Set(this.around[vertex].flatMap((element) => this.cornersOf(element)))].filter(
      (other) => other !== vertex,
    );
  }

  /** Moves a vertex as far toward `goal` as leaves its tetrahedra well shaped. */
  move(vertex: number, goal: Vec3): void {
    const { positions } = this.volume;
    const start = pointAt(positions, vertex);
    for (const step of STEPS) {
      positions.set(add(start, scale(subtract(goal, start), step)), 3 * vertex);
      if (this.around[vertex].every((element) => this.isWellShaped(element))) return;
    }
    positions.set(start, 3 * vertex);
  }

  private isWellShaped(element: number): boolean {
    const { positions } = this.volume;
    const [a, b, c, d] = this.cornersOf(element);
    if (signedVolume(positions, a, b, c, d) <= 0) return false;
    const angles = dihedralAngles([a, b, c, d].map((vertex) => pointAt(positions, vertex)));
    return angles.every((angle) => angle > MIN_DIHEDRAL_ANGLE && angle < MAX_DIHEDRAL_ANGLE);
  }

  private cornersOf(element: number): number[] {
    const { tetrahedra } = this.volume;
    return [
      tetrahedra[4 * element],
      tetrahedra[4 * element + 1],
      tetrahedra[4 * element + 2],
      tetrahedra[4 * element + 3],
    ];
  }
}
