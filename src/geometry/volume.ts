import { cofactorOf } from '../numerics/mat3.js';
import type { Volume } from './mesh.js';

/** The face opposite each corner of a tetrahedron, counter-clockwise from outside. */
const FACE_CORNERS = Uint8Array.of(1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1);

export const NO_NEIGHBOR = -1;

/** det(b - a, c - a, d - a) / 6, for four vertex numbers. */
export function signedVolume(positions: ArrayLike<number>, a: number, b: number, c: number, d: number): number {
  const x = positions[3 * a];
  const y = positions[3 * a + 1];
  const z = positions[3 * a + 2];
  const cx = positions[3 * c] - x;
  const cy = positions[3 * c + 1] - y;
  const cz = positions[3 * c + 2] - z;
  const dx = positions[3 * d] - x;
  const dy = positions[3 * d + 1] - y;
  const dz = positions[3 * d + 2] - z;
  let determinant = 0;
  determinant += (positions[3 * b] - x) * (cy * dz - cz * dy);
  determinant += (positions[3 * b + 1] - y) * (cz * dx - cx * dz);
  determinant += (positions[3 * b + 2] - z) * (cx * dy - cy * dx);
  return determinant / 6;
}

/** The signed volume of each tetrahedron. */
export function tetrahedronVolumes({ positions, tetrahedra }: Volume): Float64Array {
  const volumes = new Float64Array(tetrahedra.length / 4);
  for (let t = 0; t < tetrahedra.length; t += 4) {
    volumes[t / 4] = signedVolume(positions, tetrahedra[t], tetrahedra[t + 1], tetrahedra[t + 2], tetrahedra[t + 3]);
  }
  return volumes;
}

/** The faces that belong to only one tetrahedron: outward, and numbering the volume's own vertices. */
export function boundaryTriangles(volume: Volume): Uint32Array {
  return boundaryFaces(volume).triangles;
}

/** The boundary's triangles, and for each the tetrahedron that it belongs to. */
export function boundaryFaces(volume: Volume): { triangles: Uint32Array; owners: Uint32Array } {
  const neighbors = faceNeighbors(volume);
  const triangles: number[] = [];
  const owners: number[] = [];
  for (let face = 0; face < neighbors.length; face++) {
    if (neighbors[face] !== NO_NEIGHBOR) continue;
    for (let corner = 0; corner < 3; corner++) triangles.push(faceVertex(volume.tetrahedra, face, corner));
    owners.push(face >> 2);
  }
  return { triangles: new Uint32Array(triangles), owners: new Uint32Array(owners) };
}

/** At 4 t + c, the tetrahedron across the face opposite corner c of tetrahedron t, or `NO_NEIGHBOR`. */
export function faceNeighbors({ positions, tetrahedra }: Volume): Int32Array {
  const vertexCount = positions.length / 3;
  const neighbors = new Int32Array(tetrahedra.length).fill(NO_NEIGHBOR);
  // Faces still without a partner wait in a linked list at their lowest vertex, keyed by the other two.
  const firstWaiting = new Int32Array(vertexCount).fill(-1);
  const nextWaiting = new Int32Array(tetrahedra.length);
  const keys = new Float64Array(tetrahedra.length);
  for (let face = 0; face < tetrahedra.length; face++) {
    const a = faceVertex(tetrahedra, face, 0);
    const b = faceVertex(tetrahedra, face, 1);
    const c = faceVertex(tetrahedra, face, 2);
    const lowest = Math.min(a, b, c);
    const highest = Math.max(a, b, c);
    keys[face] = (a + b + c - lowest - highest) * vertexCount + highest;

    let previous = -1;
    let partner = firstWaiting[lowest];
    while (partner >= 0 && keys[partner] !== keys[face]) {
      previous = partner;
      partner = nextWaiting[partner];
    }
    if (partner < 0) {
      nextWaiting[face] = firstWaiting[lowest];
      firstWaiting[lowest] = face;
      continue;
    }
    neighbors[face] = partner >> 2;
    neighbors[partner] = face >> 2;
    if (previous < 0) firstWaiting[lowest] = nextWaiting[partner];
    else nextWaiting[previous] = nextWaiting[partner];
  }
  return neighbors;
}

function faceVertex(tetrahedra: Uint32Array, face: number, corner: number): number {
  return tetrahedra[(face & ~3) + FACE_CORNERS[3 * (face & 3) + corner]];
}

/** x, y, z of the centre of each of the chosen tetrahedra. */
export function tetrahedronCenters({ positions, tetrahedra }: Volume, chosen: number[]): Float64Array {
  const centers = new Float64Array(3 * chosen.length);
  chosen.forEach((element, i) => {
    for (let corner = 4 * element; corner < 4 * element + 4; corner++) {
      for (let axis = 0; axis < 3; axis++) centers[3 * i + axis] += positions[3 * tetrahedra[corner] + axis] / 4;
    }
  });
  return centers;
}

/** The gradients g_0 to g_3 of each tetrahedron's shape functions: twelve numbers. */
export function shapeGradientsOf({ positions, tetrahedra }: Volume): Float64Array {
  const gradients = new Float64Array(3 * tetrahedra.length);
  const edges = new Float64Array(9);
  const cofactor = new Float64Array(9);
  for (let first = 0; first < tetrahedra.length; first += 4) {
    for (let i = 0; i < 9; i++) {
      edges[i] =
        positions[3 * tetrahedra[first + 1 + Math.floor(i / 3)] + (i % 3)] - positions[3 * tetrahedra[first] + (i % 3)];
    }
    // With the edges as rows, the rows of the inverse transpose are g_1 to g_3; the four sum to zero.
    const determinant = cofactorOf(edges, cofactor);
    for (let i = 0; i < 9; i++) {
      gradients[3 * first + 3 + i] = cofactor[i] / determinant;
      gradients[3 * first + (i % 3)] -= cofactor[i] / determinant;
    }
  }
  return gradients;
}
