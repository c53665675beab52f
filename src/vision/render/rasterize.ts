import type { Camera } from '../camera.js';
import type { Size } from '../image.js';
import type { Mask } from '../masks/mask.js';

/** Pixels. Keeps a centre that lies on the outline from being lost to rounding in the division by depth. */
const BOUNDS_MARGIN = 1e-6;

/** What the ray through each pixel's centre meets first, by rows from the top. */
export interface Raster extends Size {
  /** The triangle's number, or -1 where the ray meets nothing. */
  triangle: Int32Array;
  /** Along the view axis; infinite where the ray meets nothing. */
  depth: Float32Array;
  /** Three for each pixel: the perspective-correct weights of the triangle's corners. */
  barycentric: Float32Array;
}

/**
 * Finds the nearest triangle at each pixel, whichever way it faces. Triangles may reach off the picture or behind
 * the camera; those with no area, or with a corner that is not finite, are left out.
 *
 * @example
 * const outline = silhouette(rasterize(camera, surface.positions, surface.triangles));
 */
export function rasterize(camera: Camera, positions: Float64Array, triangles: Uint32Array): Raster {
  const { width, height } = camera;
  const raster: Raster = {
    width,
    height,
    triangle: new Int32Array(width * height).fill(-1),
    depth: new Float32Array(width * height).fill(Infinity),
    barycentric: new Float32Array(3 * width * height),
  };
  const vertices = homogeneousPixels(camera, positions);
  for (let t = 0; 3 * t < triangles.length; t++) fillTriangle(raster, vertices, triangles, t);
  return raster;
}

/** The pixels that some triangle covers. */
export function silhouette({ width, height, triangle }: Raster): Mask {
  const data = new Uint8Array(width * height);
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = triangle[pixel] >= 0 ? 1 : 0;
  return { width, height, data };
}

/** Writes to `out` the value, at a covered pixel, of a quantity with three numbers at each vertex. */
export function interpolateAt(
  raster: Raster,
  triangles: Uint32Array,
  pixel: number,
  values: Float64Array | Float32Array,
  out: Float64Array,
): void {
  const first = 3 * raster.triangle[pixel];
  const a = 3 * triangles[first];
  const b = 3 * triangles[first + 1];
  const c = 3 * triangles[first + 2];
  const u = raster.barycentric[3 * pixel];
  const v = raster.barycentric[3 * pixel + 1];
  const w = raster.barycentric[3 * pixel + 2];
  for (let i = 0; i < 3; i++) out[i] = u * values[a + i] + v * values[b + i] + w * values[c + i];
}

/** (x z, y z, z) of each vertex, for its pixel (x, y) and its depth z. */
function homogeneousPixels(camera: Camera, positions: Float64Array): Float64Array {
  const { fx, fy, cx, cy, translation } = camera;
  const [right, down, forward] = camera.rotation;
  const vertices = new Float64Array(positions.length);
  for (let i = 0; i < positions.length; i += 3) {
    const x = positions[i];
    const y = positions[i + 1];
    const z = positions[i + 2];
    const depth = forward[0] * x + forward[1] * y + forward[2] * z + translation[2];
    vertices[i] = fx * (right[0] * x + right[1] * y + right[2] * z + translation[0]) + cx * depth;
    vertices[i + 1] = fy * (down[0] * x + down[1] * y + down[2] * z + translation[1]) + cy * depth;
    vertices[i + 2] = depth;
  }
  return vertices;
}

/**
 * For homogeneous corners a, b, c and a pixel p = (x, y, 1), weight_a / depth = (b x c) . p / det(a, b, c), and so on
 * round the triangle. The ray meets the triangle ahead of the camera just where all three are non-negative, so nothing
 * needs clipping. Two triangles get exactly opposite products for the edge they share, which leaves no cracks.
 */
function fillTriangle(raster: Raster, vertices: Float64Array, triangles: Uint32Array, t: number): void {
  const a = 3 * triangles[3 * t];
  const b = 3 * triangles[3 * t + 1];
  const c = 3 * triangles[3 * t + 2];
  // prettier-ignore
  const ax = vertices[a], ay = vertices[a + 1], az = vertices[a + 2],
        bx = vertices[b], by = vertices[b + 1], bz = vertices[b + 2],
        cx = vertices[c], cy = vertices[c + 1], cz = vertices[c + 2];
  if (az <= 0 && bz <= 0 && cz <= 0) return;

  // A triangle that passes beside the camera has no bounded outline, so every pixel is tried.
  const { width, height, triangle, depth, barycentric } = raster;
  const ahead = az > 0 && bz > 0 && cz > 0;
  const left = ahead ? firstPixel(Math.min(ax / az, bx / bz, cx / cz), width) : 0;
  const right = ahead ? lastPixel(Math.max(ax / az, bx / bz, cx / cz), width) : width - 1;
  const top = ahead ? firstPixel(Math.min(ay / az, by / bz, cy / cz), height) : 0;
  const bottom = ahead ? lastPixel(Math.max(ay / az, by / bz, cy / cz), height) : height - 1;
  if (left > right || top > bottom) return;

  // prettier-ignore
  const bcX = by * cz - bz * cy, bcY = bz * cx - bx * cz, bcZ = bx * cy - by * cx,
        caX = cy * az - cz * ay, caY = cz * ax - cx * az, caZ = cx * ay - cy * ax,
        abX = ay * bz - az * by, abY = az * bx - ax * bz, abZ = ax * by - ay * bx;
  const inverseDeterminant = 1 / (ax * bcX + ay * bcY + az * bcZ);
  if (!Number.isFinite(inverseDeterminant)) return;

  for (let row = top; row <= bottom; row++) {
    const y = row + 0.5;
    for (let column = left; column <= right; column++) {
      const x = column + 0.5;
      const u = (bcX * x + bcY * y + bcZ) * inverseDeterminant;
      const v = (caX * x + caY * y + caZ) * inverseDeterminant;
      const w = (abX * x + abY * y + abZ) * inverseDeterminant;
      if (u < 0 || v < 0 || w < 0) continue;
      const z = 1 / (u + v + w);
      const pixel = row * width + column;
      if (z < depth[pixel]) {
        triangle[pixel] = t;
        depth[pixel] = z;
        barycentric[3 * pixel] = u * z;
        barycentric[3 * pixel + 1] = v * z;
        barycentric[3 * pixel + 2] = w * z;
      }
    }
  }
}

/** The first of `count` pixels with its centre at or after `from`; `count` if there is none. */
function firstPixel(from: number, count: number): number {
  return Math.min(count, Math.max(0, Math.ceil(from - 0.5 - BOUNDS_MARGIN))) | 0;
}

/** The last of `count` pixels with its centre at or before `to`; -1 if there is none. */
function lastPixel(to: number, count: number): number {
  return Math.max(-1, Math.min(count - 1, Math.floor(to - 0.5 + BOUNDS_MARGIN))) | 0;
}
