import { distance, type Vec3 } from '../numerics/vec3.js';

/** A triangle mesh. Seen from outside, a triangle's corners run counter-clockwise. */
export interface Surface {
  /** x, y, z of each vertex. */
  positions: Float64Array;
  /** Three vertex numbers for each triangle. */
  triangles: Uint32Array;
  /** Red, green and blue of each vertex: sRGB, from 0 to 1. */
  colors?: Float32Array;
  /** Whether the colours are from a video, and so are lit already. */
  filmed?: boolean;
  texture?: SurfaceTexture;
  /** Whether it is known to enclose a solid, so that a triangle that faces away from the eye is hidden. */
  closed?: boolean;
}

/** An sRGB picture that takes the place of the vertex colours on some triangles. */
export interface SurfaceTexture {
  /** 1 for each triangle that has it, and 0 for the others. */
  covered: Uint8Array;
  /** u and v of each vertex, from 0 to 1 and from the picture's top-left corner. */
  uvs: Float32Array;
  jpeg: Uint8Array;
  /** Left out on the way to a page, which decodes the JPEG itself. */
  pixels?: Pixels;
}

/** Red, green and blue bytes of each pixel, by rows from the top. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array;
}

/** A tetrahedral mesh. For corners a, b, c, d, the determinant of (b - a, c - a, d - a) is positive. */
export interface Volume {
  /** x, y, z of each vertex. */
  positions: Float64Array;
  /** Four vertex numbers for each tetrahedron. */
  tetrahedra: Uint32Array;
}

/** An axis-aligned box. */
export interface Box {
  min: Vec3;
  max: Vec3;
}

export function boundsOf(positions: ArrayLike<number>): Box {
  const box: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (let i = 0; i < positions.length; i++) {
    box.min[i % 3] = Math.min(box.min[i % 3], positions[i]);
    box.max[i % 3] = Math.max(box.max[i % 3], positions[i]);
  }
  return box;
}

export function centerOf({ min, max }: Box): Vec3 {
  return [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, (min[2] + max[2]) / 2];
}

export function diagonalOf({ min, max }: Box): number {
  return distance(min, max);
}

/** Unit normals at the vertices, weighted by area. A vertex in no triangle gets zero. */
export function vertexNormals(positions: ArrayLike<number>, triangles: Uint32Array): Float64Array {
  const normals = new Float64Array(positions.length);
  for (let t = 0; t < triangles.length; t += 3) {
    const a = 3 * triangles[t];
    const b = 3 * triangles[t + 1];
    const c = 3 * triangles[t + 2];
    // prettier-ignore
    const ux = positions[b] - positions[a], uy = positions[b + 1] - positions[a + 1], uz = positions[b + 2] - positions[a + 2],
          vx = positions[c] - positions[a], vy = positions[c + 1] - positions[a + 1], vz = positions[c + 2] - positions[a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    for (let corner = t; corner < t + 3; corner++) {
      const at = 3 * triangles[corner];
      normals[at] += x;
      normals[at + 1] += y;
      normals[at + 2] += z;
    }
  }
  for (let v = 0; v < normals.length; v += 3) {
    const x = normals[v];
    const y = normals[v + 1];
    const z = normals[v + 2];
    const size = Math.sqrt(x * x + y * y + z * z) || 1;
    normals[v] = x / size;
    normals[v + 1] = y / size;
    normals[v + 2] = z / size;
  }
  return normals;
}

/** For messages, such as "(0, 0, -0.05) to (0.1, 0.08, 0.05)". */
export function describeBox({ min, max }: Box): string {
  return [min, max]
    .map((corner) => `(${corner.map((coordinate) => Number(coordinate.toPrecision(3))).join(', ')})`)
    .join(' to ');
}
