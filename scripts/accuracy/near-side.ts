import type { Surface } from '../../src/geometry/mesh.js';
import { positionsAt, resample, type Model } from '../../src/index.js';
import { mean, range, sum } from '../../src/numerics/statistics.js';
import { dot, pointAt } from '../../src/numerics/vec3.js';
import { project, type Camera } from '../../src/vision/camera.js';
import { interpolateAt, rasterize, silhouette, type Raster } from '../../src/vision/render/rasterize.js';
import { shapeError } from './shape-errors.js';

/** A surface at rest, and the camera that sees it. */
export interface Seen {
  surface: Surface;
  camera: Camera;
}

/** Every so many pixels are compared. */
const STRIDE = 37;

/**
 * The errors of a run that found its own shape and camera, on the points that both it and the truth show in the first
 * frame. `outline` is 1 less the silhouettes' intersection over union; for the others, 1 is standing still.
 */
export function nearSideErrors(
  model: Model,
  found: Seen,
  truth: Seen & { positions: Float64Array[] },
): { outline: number; image: number; nearSide: number } {
  const [ours, theirs] = [found, truth].map(({ camera, surface }) =>
    rasterize(camera, surface.positions, surface.triangles),
  );
  const [a, b] = [silhouette(ours).data, silhouette(theirs).data];
  const shared = range(a.length).filter((pixel) => a[pixel] && b[pixel]);
  const pixels = shared.filter((_, i) => i % STRIDE === 0);

  const motion = resample(model, pointsAt(ours, pixels, found.surface));
  const got = truth.positions.map((_, frame) => positionsAt(motion, frame));
  const wanted = truth.positions.map((positions) => pointsAt(theirs, pixels, { ...truth.surface, positions }));

  const [gotTurned, wantedTurned] = [inAxesOf(found.camera, got), inAxesOf(truth.camera, wanted)];
  // One view gives no size.
  const size = widthOf(wantedTurned[0]) / widthOf(gotTurned[0]);
  const gotScaled = gotTurned.map((points) => points.map((x) => size * x));
  return {
    outline: 1 - shared.length / (sum(a) + sum(b) - shared.length),
    image: motionError(inPixelsOf(found.camera, got), inPixelsOf(truth.camera, wanted)),
    nearSide: motionError(gotScaled, wantedTurned),
  };
}

function pointsAt(raster: Raster, pixels: number[], { positions, triangles }: Surface): Float64Array {
  const points = new Float64Array(3 * pixels.length);
  pixels.forEach((pixel, i) => interpolateAt(raster, triangles, pixel, positions, points.subarray(3 * i, 3 * i + 3)));
  return points;
}

function inAxesOf({ rotation }: Camera, frames: Float64Array[]): Float64Array[] {
  return frames.map((points) => points.map((_, i) => dot(rotation[i % 3], pointAt(points, Math.floor(i / 3)))));
}

function inPixelsOf(camera: Camera, frames: Float64Array[]): Float64Array[] {
  return frames.map((points) =>
    Float64Array.from(range(points.length / 3).flatMap((i) => project(camera, pointAt(points, i)).slice(0, 2))),
  );
}

/** The spread across the picture, of points in a camera's axes. */
function widthOf(points: Float64Array): number {
  const along = [0, 1].map((axis) => points.filter((_, i) => i % 3 === axis));
  return Math.sqrt(sum(along.map((values) => mean(values.map((x) => x * x)) - mean(values) ** 2)));
}

/** Each is counted from its own first frame. */
function motionError(got: Float64Array[], wanted: Float64Array[]): number {
  const shifted = got.map((values) => values.map((x, i) => x - got[0][i] + wanted[0][i]));
  return shapeError(wanted[0], shifted, wanted);
}
