import { boundsOf, centerOf } from '../../geometry/mesh.js';
import { positionsAt, type Motion } from '../../geometry/motion.js';
import { rotate, rotationAbout } from '../../geometry/pose.js';
import { range, spread } from '../../numerics/statistics.js';
import { add, distance, pointAt, scale } from '../../numerics/vec3.js';
import { lookAt, project, type Camera } from '../camera.js';
import type { Size } from '../image.js';

/** The share of the picture that the whole motion fills. */
const FILL = 0.86;
/** In radii of the motion: far enough for a natural perspective. */
const DISTANCE = 4;

/** A camera that keeps the whole motion in view, facing as `like` does but moved `angle` radians round its vertical. */
export function framingCamera(motion: Motion, like: Pick<Camera, 'rotation'>, angle: number, size: Size): Camera {
  const vertices = spread(range(motion.rest.length / 3), 1000);
  const coordinates = vertices.flatMap((vertex) => [3 * vertex, 3 * vertex + 1, 3 * vertex + 2]);
  const sample = {
    rest: Float64Array.from(coordinates, (i) => motion.rest[i]),
    shapes: motion.shapes.map((shape) => Float32Array.from(coordinates, (i) => shape[i])),
    frames: spread(motion.frames, 40),
  };
  const points = sample.frames.flatMap((_, frame) => {
    const positions = positionsAt(sample, frame);
    return vertices.map((_, i) => pointAt(positions, i));
  });
  const target = centerOf(boundsOf(points.flat()));
  const radius = points.reduce((most, point) => Math.max(most, distance(point, target)), 0);
  const up = scale(like.rotation[1], -1);
  const eye = add(target, rotate(rotationAbout(scale(up, angle)), scale(like.rotation[2], -DISTANCE * radius)));
  const unit = lookAt(size, 1, eye, target, up);
  const reach = points.reduce((most, point) => {
    const [x, y] = project(unit, point);
    return Math.max(most, Math.abs(x - unit.cx) / unit.cx, Math.abs(y - unit.cy) / unit.cy);
  }, 0);
  return lookAt(size, FILL / reach, eye, target, up);
}
