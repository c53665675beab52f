import { boundsOf, type Surface } from '../../geometry/mesh.js';
import { TriangleTree } from '../../geometry/queries/triangle-tree.js';
import { areaVector } from '../../geometry/surface/facets.js';
import { clamp, range } from '../../numerics/statistics.js';
import { add, distance, dot, normalize, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { cameraCenter, lookAt, project, resizeCamera, type Camera } from '../camera.js';
import { isInside, pixelDistance, type Pixel, type Size } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { interpolateAt, rasterize, type Raster } from '../render/rasterize.js';
import { nearestSeeds } from './nearest-seeds.js';

/** Cosines of the angle of view. Between them the picture, stretched by their inverse, comes to be trusted. */
const GRAZING = 0.15;
const SQUARE = 0.42;
/** The mask's pixels this near an outline are mixed with what lies behind it. */
const RIM_PIXELS = 1.5;
/** As a share of the chart's diagonal: the way beyond that rim over which trust grows. */
const FEATHER = 0.01;
/** Texels around the triangles, for filtering. */
const PADDING = 4;
/** As a share of its distance: a ray that ends this near a point has reached it. */
const HIT_TOLERANCE = 1e-6;

/** The triangles that a picture shows whole, laid flat as it shows them, with a texel for each of its pixels. */
export interface Chart {
  /** 1 for each triangle of the surface that is among them. */
  covered: Uint8Array;
  triangles: Uint32Array;
  raster: Raster;
  /** As in a `SurfaceTexture`. */
  uvs: Float32Array;
  /** x and y in the picture, for each texel. */
  sources: Float32Array;
  /** For each texel, from 0 to 1: how surely that pixel has the surface's colour. It falls to 0 at the chart's edges. */
  trust: Float32Array;
}

/** The camera and the mask may be made for other sizes of picture. */
export function chartOf(surface: Surface, view: Camera, picture: Size, mask: Mask): Chart {
  const { positions } = surface;
  const camera = resizeCamera(view, picture);
  const { covered, facing } = seenTriangles(surface, camera);
  const triangles = surface.triangles.filter((_, corner) => covered[Math.floor(corner / 3)]);
  const { raster, uvs } = laidFlat(positions, triangles, camera);

  const sources = new Float32Array(2 * raster.triangle.length);
  const trust = new Float32Array(raster.triangle.length);
  const magnified = picture.width / mask.width;
  const value = new Float64Array(3);
  for (let texel = 0; texel < trust.length; texel++) {
    if (raster.triangle[texel] < 0) continue;
    // Texture coordinates are linear on a triangle and perspective is not, so a large one is no plain copy.
    interpolateAt(raster, triangles, texel, positions, value);
    const [x, y] = project(camera, pointAt(value, 0));
    sources.set([x, y], 2 * texel);
    if (!mask.data[Math.floor((y * mask.height) / picture.height) * mask.width + Math.floor(x / magnified)]) continue;
    interpolateAt(raster, triangles, texel, facing, value);
    trust[texel] = smoothStep(value[0], GRAZING, SQUARE);
  }

  const { width, height } = raster;
  const placeOf = (texel: number): Pixel => ({ x: texel % width, y: Math.floor(texel / width) });
  const rim = RIM_PIXELS * magnified;
  const inner = rim + FEATHER * Math.hypot(width, height);
  nearestSeeds(raster, (texel) => trust[texel] === 0).forEach((edge, texel) => {
    if (edge !== texel) trust[texel] *= smoothStep(pixelDistance(placeOf(texel), placeOf(edge)), rim, inner);
  });
  return { covered, triangles, raster, uvs, sources, trust };
}

/** `facing` has three numbers for each vertex, the first being the mean cosine of its seen triangles. */
function seenTriangles(surface: Surface, camera: Camera): { covered: Uint8Array; facing: Float64Array } {
  const { positions, triangles } = surface;
  const eye = cameraCenter(camera);
  const tree = new TriangleTree(surface);
  const isSeen = (point: Vec3): boolean => {
    const [x, y, depth] = project(camera, point);
    if (!(depth > 0 && isInside({ x, y }, camera))) return false;
    const hit = tree.raycast(eye, subtract(point, eye));
    return !hit || hit.distance > (1 - HIT_TOLERANCE) * distance(point, eye);
  };
  const seen = range(positions.length / 3).map((vertex) => isSeen(pointAt(positions, vertex)));
  const facing = new Float64Array(positions.length);
  const counts = new Uint32Array(seen.length);
  const covered = new Uint8Array(triangles.length / 3).map((_, t) => {
    const vertices = [...triangles.subarray(3 * t, 3 * t + 3)];
    if (!vertices.every((vertex) => seen[vertex])) return 0;
    const [a, b, c] = vertices.map((vertex) => pointAt(positions, vertex));
    const middle = scale(add(add(a, b), c), 1 / 3);
    // A user's triangles may face either way.
    const cosine = Math.abs(dot(normalize(areaVector([a, b, c])), normalize(subtract(middle, eye))));
    if (!(cosine > GRAZING && isSeen(middle))) return 0;
    for (const vertex of vertices) facing[3 * vertex] += (cosine - facing[3 * vertex]) / ++counts[vertex];
    return 1;
  });
  return { covered, facing };
}

function laidFlat(positions: Float64Array, triangles: Uint32Array, camera: Camera): Pick<Chart, 'raster' | 'uvs'> {
  const vertices = [...new Set(triangles)];
  const pixels = vertices.map((vertex) => project(camera, pointAt(positions, vertex)));
  const { min, max } = boundsOf(pixels.length > 0 ? pixels.flat() : [0, 0, 0]);
  const [left, top] = min.map((least) => Math.floor(least) - PADDING);
  const [width, height] = [Math.ceil(max[0]) + PADDING - left, Math.ceil(max[1]) + PADDING - top];
  const flat = new Float64Array(positions.length);
  const uvs = new Float32Array((2 * positions.length) / 3);
  pixels.forEach(([x, y], i) => {
    flat.set([x - left, y - top, 1], 3 * vertices[i]);
    uvs.set([(x - left) / width, (y - top) / height], 2 * vertices[i]);
  });
  const headOn = { ...lookAt({ width, height }, 1, [0, 0, 0], [0, 0, 1], [0, -1, 0]), cx: 0, cy: 0 };
  return { raster: rasterize(headOn, flat, triangles), uvs };
}

function smoothStep(value: number, from: number, to: number): number {
  const share = clamp((value - from) / (to - from), 0, 1);
  return share * share * (3 - 2 * share);
}
