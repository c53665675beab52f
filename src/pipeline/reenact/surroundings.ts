import { lowestAlong, restingPlanes } from '../../geometry/resting-planes.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import type { HalfSpace } from '../../geometry/support.js';
import { leastBy, median, range } from '../../numerics/statistics.js';
import { add, dot, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import { innerProduct } from '../../numerics/vector.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { Stage } from './stage.js';

/** In body sizes a frame: a body that moves less is at rest. */
const RESTING = 0.01;
/** A parabola is fitted to this many frames at a time, so that most of them lie between two bounces. */
const ARC_FRAMES = 5;

/** A table's normal is within this cosine of halfway between up the picture and toward the camera. */
const TABLE_LIKE = 0.4;

type Viewpoint = Pick<RestShape, 'camera' | 'ground'>;

/** What is known of a free body's surroundings. */
export interface Setting extends Viewpoint {
  /** Where fingertips were seen to touch it. */
  touched: Vec3[];
  keepPoisson: boolean;
}

export interface Flight {
  gravity: Vec3;
  table: HalfSpace;
  /** The last frame before it falls. */
  release: number;
}

/**
 * The gravity that a body shows if it is falling down the picture, and the table at the lowest place that it reaches.
 * Gravity is measured, since the object's size and the clip's pace may both be off. Undefined if it does not fall.
 */
export function flightOf(stage: Stage, viewpoint: Viewpoint, end: number): Flight | undefined {
  const { masses, space } = stage.body;
  const shapes = range(end).map((index) => stage.shapeAt(index));
  const down = scale(upOf(viewpoint), -1);
  const drops = shapes.map((shape) => dot(down, centroidOf(shape, masses)));
  const moves = (t: number): boolean => Math.abs(drops[t + 1] - drops[t]) > 2 * RESTING * space.radius;
  const release = drops.findIndex((_, t) => moves(t));
  // Of a least-squares parabola through five evenly timed points.
  const accelerations = range(Math.max(0, end - ARC_FRAMES + 1))
    .filter((t) => range(ARC_FRAMES - 1).filter((i) => moves(t + i)).length >= ARC_FRAMES - 2)
    .map((t) => innerProduct([2, -1, -2, -1, 2], drops.slice(t)) / (7 * stage.step ** 2));
  const falling = median(accelerations.filter((acceleration) => acceleration > 0));
  if (!(falling > 0)) return undefined;
  const normal = scale(down, -1);
  const table = { point: scale(normal, Math.min(...shapes.map((shape) => lowestAlong(normal, shape)))), normal };
  return { gravity: scale(down, falling), table, release };
}

/** Of the planes that the body can rest on by itself, the one most like a table seen from above; or else a level one. */
export function tableOf(stage: Stage, viewpoint: Viewpoint): HalfSpace {
  const shape = stage.shapeAt(0);
  const [, down, forward] = viewpoint.camera.rotation;
  const upright = upOf(viewpoint);
  const usual = normalize(scale(add(down, forward), -1));
  // What lies was shaped on the level table, and is limp enough to sag onto it.
  const resting = viewpoint.ground?.lies
    ? []
    : restingPlanes(shape, [centroidOf(shape, stage.body.masses)]).map((plane) => plane.normal);
  const normal = leastBy([...resting.filter((up) => dot(up, usual) > TABLE_LIKE), upright], (up) =>
    up === upright ? 0 : -dot(up, usual),
  );
  return { point: scale(normal, lowestAlong(normal, shape)), normal };
}

function upOf({ camera, ground }: Viewpoint): Vec3 {
  return ground?.up ?? scale(camera.rotation[1], -1);
}
