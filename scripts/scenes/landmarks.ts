import type { Surface } from '../../src/geometry/mesh.js';
import { TriangleTree } from '../../src/geometry/queries/triangle-tree.js';
import { Random } from '../../src/numerics/random.js';
import { add, distance, pointAt, scale, subtract, type Vec3 } from '../../src/numerics/vec3.js';
import { cameraCenter, project, type Camera } from '../../src/vision/camera.js';
import type { Keypoint } from '../../src/vision/keypoints.js';

/** A named material point: a weighted sum of three of the surface's vertices. */
export interface Landmark {
  name: string;
  vertices: Vec3;
  weights: Vec3;
}

const FRAMES_BETWEEN_MARKS = 5;
/** The standard deviation of a mark along each axis, in pixels. */
const NOISE = 0.7;
const SEED = 5;
/** Metres. A point is hidden if the ray to it meets the surface this much earlier. */
const OCCLUSION_TOLERANCE = 5e-4;

export function placeLandmarks(surface: Surface, places: Record<string, Vec3>): Landmark[] {
  const tree = new TriangleTree(surface);
  return Object.entries(places).map(([name, place]) => {
    const { triangle, barycentric } = tree.closestPoint(place);
    return { name, vertices: pointAt(surface.triangles, triangle), weights: barycentric };
  });
}

/** Where a landmark is, given the surface's vertices in some frame. */
export function locateLandmark({ vertices, weights }: Landmark, positions: Float64Array): Vec3 {
  return vertices.map((vertex, corner) => scale(pointAt(positions, vertex), weights[corner])).reduce(add);
}

/** The visible landmarks of every fifth frame, with about the error of a careful click. */
export function markKeypoints(
  landmarks: Landmark[],
  camera: Camera,
  triangles: Uint32Array,
  positions: Float64Array[],
  inTheWay: (Surface | undefined)[] = [],
): Keypoint[] {
  const random = new Random(SEED);
  const click = (pixels: number): number => Number((pixels + NOISE * random.normal()).toFixed(2));
  const eye = cameraCenter(camera);
  const keypoints: Keypoint[] = [];
  for (let frame = 0; frame < positions.length; frame += FRAMES_BETWEEN_MARKS) {
    const trees = [{ positions: positions[frame], triangles }, inTheWay[frame]].flatMap((surface) =>
      surface ? new TriangleTree(surface) : [],
    );
    for (const landmark of landmarks) {
      const point = locateLandmark(landmark, positions[frame]);
      const nearest = Math.min(...trees.map((tree) => tree.raycast(eye, subtract(point, eye))?.distance ?? Infinity));
      if (nearest < distance(eye, point) - OCCLUSION_TOLERANCE) continue;
      const [x, y] = project(camera, point);
      keypoints.push({ frame, point: landmark.name, x: click(x), y: click(y) });
    }
  }
  return keypoints;
}
