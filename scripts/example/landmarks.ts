import type { Surface } from '../../src/geometry/mesh.js';
import { TriangleTree } from '../../src/geometry/queries/triangle-tree.js';
import { Random } from '../../src/numerics/random.js';
import { add, distance, pointAt, scale, subtract, type Vec3 } from '../../src/numerics/vec3.js';
import { cameraCenter, project, type Camera } from '../../src/vision/camera.js';
import type { Keypoint } from '../../src/vision/keypoints.js';
import { EYE } from './paint.js';
import { UNIT } from './shape.js';

/** A named material point: a weighted sum of three of the surface's vertices. */
export interface Landmark {
  name: string;
  vertices: Vec3;
  weights: Vec3;
}

/** In model units. Those that are not on the face or at a tip are the centres of printed daisies. */
const PLACES: Record<string, Vec3> = {
  beak_tip: [57.5, 67, 2.5],
  mouth_corner: [39.5, 65.5, 12],
  eye: EYE,
  crown: [20.7, 85.7, 13.6],
  cheek: [19, 61.6, 19.4],
  jaw: [34.6, 61.5, 16.7],
  nape: [9.3, 48.4, 10.1],
  throat: [24.6, 43.5, 11.9],
  chest: [34.2, 27.5, 16.5],
  belly: [23.3, 8.7, 20.6],
  shoulder: [9.6, 34.5, 27.6],
  wing: [-3.9, 30.2, 32.6],
  wing_tip: [-23.6, 41.5, 25.6],
  far_wing_tip: [-23, 41.9, -20.2],
  back: [-5.7, 42.6, 9.4],
  rump: [-29.8, 46.6, 0],
  tail_tip: [-47.7, 53.2, 3.1],
};

const FRAMES_BETWEEN_MARKS = 5;
/** The standard deviation of a mark along each axis, in pixels. */
const NOISE = 0.7;
const SEED = 5;
/** Metres. A point is hidden if the ray to it meets the surface this much earlier. */
const OCCLUSION_TOLERANCE = 5e-4;

export function placeLandmarks(surface: Surface): Landmark[] {
  const tree = new TriangleTree(surface);
  return Object.entries(PLACES).map(([name, place]) => {
    const { triangle, barycentric } = tree.closestPoint(scale(place, UNIT));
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
): Keypoint[] {
  const random = new Random(SEED);
  const click = (pixels: number): number => Number((pixels + NOISE * random.normal()).toFixed(2));
  const eye = cameraCenter(camera);
  const keypoints: Keypoint[] = [];
  for (let frame = 0; frame < positions.length; frame += FRAMES_BETWEEN_MARKS) {
    const tree = new TriangleTree({ positions: positions[frame], triangles });
    for (const landmark of landmarks) {
      const point = locateLandmark(landmark, positions[frame]);
      const hit = tree.raycast(eye, subtract(point, eye));
      if (hit && hit.distance < distance(eye, point) - OCCLUSION_TOLERANCE) continue;
      const [x, y] = project(camera, point);
      keypoints.push({ frame, point: landmark.name, x: click(x), y: click(y) });
    }
  }
  return keypoints;
}
