import type { Surface } from '../../geometry/mesh.js';
import { clamp } from '../../numerics/statistics.js';
import type { Camera } from '../camera.js';
import type { Rectangle, Size } from '../image.js';
import type { Mask } from '../masks/mask.js';

/** Pixels. Keeps a centre that lies on the outline from being lost to rounding in the division by depth. */
const BOUNDS_MARGIN = 1e-6;

/** What the ray through each pixel's centre meets first, by rows from the top. */
export interface Raster extends Size {
  /** The triangle's number, or -1 where the ray meets nothing. */
  triangle: Int32Array;
  /** Along the view axis; infinite where the ray meets nothing. */
  depth: Float32Array;
  /** Three for each covered pixel: the perspective-correct weights of the triangle's corners. */
  barycentric: Float32Array;
}

/** The raster of a part of a picture. */
export interface CroppedRaster extends Raster, Rectangle {}

interface ProjectedVertices {
  /** (x z, y z, z) of each, for its pixel (x, y) and its depth z. */
  homogeneous: Float64Array;
  /** For each, the first column at or after it, the last at or before it, and the same two rows. */
  spans: Int32Array;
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
  const raster = emptyRaster({ x: 0, y: 0, width, height }, freshMemory);
  fillTriangles(raster, projectVertices(camera, positions), triangles, false);
  return raster;
}

/**
 * The same, for only the part of the picture that the vertices span and one pixel around it.
 * @param memory gives the raster's storage, of at least so many bytes. It need not be cleared.
 */
export function rasterizeCropped(
  camera: Camera,
  { positions, triangles, closed = false }: Surface,
  memory: (bytes: number) => ArrayBuffer = freshMemory,
): CroppedRaster {
  const vertices = projectVertices(camera, positions);
  const raster = emptyRaster(spannedPart(vertices.spans, camera), memory);
  fillTriangles(raster, vertices, triangles, closed);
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
  out[0] = u * values[a] + v * values[b] + w * values[c];
  out[1] = u * values[a + 1] + v * values[b + 1] + w * values[c + 1];
  out[2] = u * values[a + 2] + v * values[b + 2] + w * values[c + 2];
}

function freshMemory(bytes: number): ArrayBuffer {
  return new ArrayBuffer(bytes);
}

function emptyRaster(part: Rectangle, memory: (bytes: number) => ArrayBuffer): CroppedRaster {
  const count = part.width * part.height;
  const storage = memory(20 * count);
  return {
    ...part,
    triangle: new Int32Array(storage, 0, count).fill(-1),
    depth: new Float32Array(storage, 4 * count, count).fill(Infinity),
    barycentric: new Float32Array(storage, 8 * count, 3 * count),
  };
}

function projectVertices(camera: Camera, positions: Float64Array): ProjectedVertices {
  const { width, height, fx, fy, cx, cy, translation } = camera;
  const [right, down, forward] = camera.rotation;
  const count = positions.length / 3;
  const homogeneous = new Float64Array(3 * count);
  const spans = new Int32Array(4 * count);
  for (let vertex = 0; vertex < count; vertex++) {
    const x = positions[3 * vertex];
    const y = positions[3 * vertex + 1];
    const z = positions[3 * vertex + 2];
    const depth = forward[0] * x + forward[1] * y + forward[2] * z + translation[2];
    const across = fx * (right[0] * x + right[1] * y + right[2] * z + translation[0]) + cx * depth;
    const below = fy * (down[0] * x + down[1] * y + down[2] * z + translation[1]) + cy * depth;
    homogeneous[3 * vertex] = across;
    homogeneous[3 * vertex + 1] = below;
    homogeneous[3 * vertex + 2] = depth;
    // A triangle that passes beside the camera has no bounded outline, so every pixel is tried.
    const isAhead = depth > 0;
    spans[4 * vertex] = isAhead ? firstPixel(across / depth, width) : 0;
    spans[4 * vertex + 1] = isAhead ? lastPixel(across / depth, width) : width - 1;
    spans[4 * vertex + 2] = isAhead ? firstPixel(below / depth, height) : 0;
    spans[4 * vertex + 3] = isAhead ? lastPixel(below / depth, height) : height - 1;
  }
  return { homogeneous, spans };
}

function spannedPart(spans: Int32Array, { width, height }: Size): Rectangle {
  // prettier-ignore
  let left = width, right = 0, top = height, bottom = 0;
  for (let i = 0; i < spans.length; i += 4) {
    left = Math.min(left, spans[i] - 1);
    right = Math.max(right, spans[i + 1] + 2);
    top = Math.min(top, spans[i + 2] - 1);
    bottom = Math.max(bottom, spans[i + 3] + 2);
  }
  const [x, y] = [Math.max(0, left), Math.max(0, top)];
  return { x, y, width: clamp(right, x, width) - x, height: clamp(bottom, y, height) - y };
}

/**
 * For homogeneous corners a, b, c and a pixel p = (x, y, 1), weight_a / depth = (b x c) . p / det(a, b, c), and so on
 * round the triangle. The ray meets the triangle ahead of the camera just where all three are non-negative, so nothing
 * needs clipping. Two triangles get exactly opposite products for the edge they share, which leaves no cracks.
 *
 * @param raster holds all of the vertices' spans
 * @param frontsOnly leaves out the triangles that face away, whose determinant is positive
 */
function fillTriangles(
  raster: CroppedRaster,
  { homogeneous, spans }: ProjectedVertices,
  triangles: Uint32Array,
  frontsOnly: boolean,
): void {
  const { width, triangle, depth, barycentric } = raster;
  const firstOfPart = raster.y * width + raster.x;
  for (let t = 0; 3 * t < triangles.length; t++) {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    // prettier-ignore
    const ax = homogeneous[3 * a], ay = homogeneous[3 * a + 1], az = homogeneous[3 * a + 2],
          bx = homogeneous[3 * b], by = homogeneous[3 * b + 1], bz = homogeneous[3 * b + 2],
          cx = homogeneous[3 * c], cy = homogeneous[3 * c + 1], cz = homogeneous[3 * c + 2];
    if (az <= 0 && bz <= 0 && cz <= 0) continue;
    // prettier-ignore
    const bcX = by * cz - bz * cy, bcY = bz * cx - bx * cz, bcZ = bx * cy - by * cx;
    const determinant = ax * bcX + ay * bcY + az * bcZ;
    if (frontsOnly && determinant > 0) continue;
    const inverseDeterminant = 1 / determinant;
    if (!Number.isFinite(inverseDeterminant)) continue;

    // prettier-ignore
    const caX = cy * az - cz * ay, caY = cz * ax - cx * az, caZ = cx * ay - cy * ax,
          abX = ay * bz - az * by, abY = az * bx - ax * bz, abZ = ax * by - ay * bx;
    const left = Math.min(spans[4 * a], spans[4 * b], spans[4 * c]);
    const right = Math.max(spans[4 * a + 1], spans[4 * b + 1], spans[4 * c + 1]);
    const top = Math.min(spans[4 * a + 2], spans[4 * b + 2], spans[4 * c + 2]);
    const bottom = Math.max(spans[4 * a + 3], spans[4 * b + 3], spans[4 * c + 3]);
    for (let row = top; row <= bottom; row++) {
      const y = row + 0.5;
      for (let column = left; column <= right; column++) {
        const x = column + 0.5;
        const u = (bcX * x + bcY * y + bcZ) * inverseDeterminant;
        const v = (caX * x + caY * y + caZ) * inverseDeterminant;
        const w = (abX * x + abY * y + abZ) * inverseDeterminant;
        // One branch for all three, since none of them can be predicted.
        if (+(u < 0) | +(v < 0) | +(w < 0)) continue;
        const z = 1 / (u + v + w);
        const pixel = row * width + column - firstOfPart;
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
}

/** The first of `count` pixels with its centre at or after `from`; `count` if there is none. */
function firstPixel(from: number, count: number): number {
  return Math.min(count, Math.max(0, Math.ceil(from - 0.5 - BOUNDS_MARGIN))) | 0;
}

/** The last of `count` pixels with its centre at or before `to`; -1 if there is none. */
function lastPixel(to: number, count: number): number {
  return Math.max(-1, Math.min(count - 1, Math.floor(to - 0.5 + BOUNDS_MARGIN))) | 0;
}
