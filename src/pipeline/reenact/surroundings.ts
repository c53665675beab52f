import { lowestAlong, restingPlanes } from '../../geometry/resting-planes.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import type { HalfSpace } from '../../geometry/support.js';
import { leastBy, range } from '../../numerics/statistics.js';
import { add, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import type { Camera } from '../../vision/camera.js';
import type { Stage } from './stage.js';

/** A flight's acceleration is the same, to within this share, in at least the next share of the frames that move. */
const STEADY = { within: 0.5, frames: 0.4 };
/** In body sizes a frame: a body that moves less is at rest. */
const RESTING = 0.01;
/** Gravity points down the picture, to within this cosine. */
const DOWNWARD = 0.7;

/** The gravity that a falling body shows, and the table that it reaches. Undefined if its path is no parabola. */
export function flightOf(stage: Stage, camera: Camera, end: number): { gravity: Vec3; table: HalfSpace } | undefined {
  const { masses, space } = stage.body;
  const shapes = range(end).map((index) => stage.shapeAt(index));
  const centers = shapes.map((shape) => centroidOf(shape, masses));
  const [right, down] = camera.rotation;
  // Depth is too uncertain to be differentiated twice.
  const accelerations = range(end - 1)
    .slice(1)
    .filter((t) => distance(centers[t - 1], centers[t + 1]) > 4 * RESTING * space.radius)
    .map((t) => scale(subtract(add(centers[t - 1], centers[t + 1]), scale(centers[t], 2)), stage.step ** -2))
    .map((a) => add(scale(right, dot(right, a)), scale(down, dot(down, a))));
  const like = (usual: Vec3): Vec3[] => accelerations.filter((a) => distance(a, usual) < STEADY.within * length(usual));
  const downward = accelerations.filter((a) => dot(normalize(a), down) > DOWNWARD);
  const steady = downward.length > 0 ? like(leastBy(downward, (a) => -like(a).length)) : [];
  if (steady.length < Math.max(2, STEADY.frames * accelerations.length)) return undefined;
  const gravity = scale(steady.reduce(add), 1 / steady.length);
  const normal = scale(normalize(gravity), -1);
  return {
    gravity,
    table: { point: scale(normal, Math.min(...shapes.map((shape) => lowestAlong(normal, shape)))), normal },
  };
}

/** Of the planes that the body can rest on by itself, the one most like a table seen from above. */
export function tableOf(stage: Stage, camera: Camera): HalfSpace {
  const shape = stage.shapeAt(0);
  const [, down, forward] = camera.rotation;
  const usual = normalize(scale(add(down, forward), -1));
  const { point, normal } = leastBy(
    restingPlanes(shape, [centroidOf(shape, stage.body.masses)]),
    (plane) => -dot(plane.normal, usual),
  );
  return { point, normal };
}
