import type { ElasticBody } from '../../fem/body.js';
import { embedPoints, interpolate } from '../../geometry/queries/embedding.js';
import { TriangleTree } from '../../geometry/queries/triangle-tree.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { coverWithBalls, NO_SUPPORT, type Support } from '../../geometry/support.js';
import { mean, range, spread } from '../../numerics/statistics.js';
import { add, normalize, pointAt, subtract } from '../../numerics/vec3.js';
import { cameraCenter, project, type Camera } from '../../vision/camera.js';
import type { CoarseFit } from '../lift/coarse-fit.js';
import type { RestShape } from '../observe/rest/shape.js';

/** The most of the vertices that is held, and the fewest that stop the body from swinging. */
const HELD_SHARE = 0.03;
const FEWEST_HELD = 4;
/** In spacings of the vertices: enough for neighbouring balls to overlap. */
const BALL_RADIUS = 1.25;
/**
 * A vertex is still if it moves little beside both the whole body's motion and its size, or no more than the noise.
 * The limits are generous, since a lift with nothing held lets the held parts wander.
 */
const STILL_SHARE = 0.25;
const STILL_SIZE_SHARE = 0.01;
const STILL_PIXELS = 1.5;

/** Enough frames to tell what stays still. */
const SUPPORT_FRAMES = 40;

/**
 * The part of the body that moves least in the picture, if it is still; else no support.
 * @param anchored whether it is known to be held, even if beyond the part that was meshed
 */
export function stillSupport(body: ElasticBody, camera: Camera, motion: number[], anchored: boolean): Support {
  const { positions } = body.volume;
  const sizeInPixels = (body.size * camera.fx) / project(camera, centroidOf(positions, body.masses))[2];
  const limit = Math.max(STILL_PIXELS, Math.min(STILL_SHARE * mean(motion), STILL_SIZE_SHARE * sizeInPixels));
  const ranked = range(body.vertexCount).sort((a, b) => motion[a] - motion[b]);
  const stillCount = Math.min(motion.filter((moved) => moved < limit).length, Math.ceil(HELD_SHARE * body.vertexCount));
  if (stillCount < FEWEST_HELD && !anchored) return NO_SUPPORT;
  const stillest = ranked.slice(0, Math.max(stillCount, FEWEST_HELD));
  return coverWithBalls(
    stillest.map((vertex) => pointAt(positions, vertex)),
    BALL_RADIUS * body.spacingAround(Uint8Array.from(motion, (_, vertex) => Number(stillest.includes(vertex)))),
  );
}

/** The root mean square of how far each rest position moves in the picture, by the coarse fit. */
export function motionInPicture(positions: Float64Array, camera: Camera, coarse: CoarseFit): number[] {
  const embedding = embedPoints(coarse.volume, positions);
  const displacements = spread(coarse.frames, SUPPORT_FRAMES).map(({ displacement }) =>
    interpolate(embedding, displacement),
  );
  return range(positions.length / 3).map((vertex) => {
    const rest = pointAt(positions, vertex);
    const [restX, restY] = project(camera, rest);
    const squares = displacements.map((u) => {
      const [x, y] = project(camera, add(rest, pointAt(u, vertex)));
      return (x - restX) ** 2 + (y - restY) ** 2;
    });
    return Math.sqrt(mean(squares));
  });
}

/**
 * Each point, moved along its ray onto the near side of a surface. The far side of an inflated silhouette is a guess, and
 * so is its motion: a fit can roll the whole shape about it. What stays still there is judged by what is seen in front.
 */
export function onNearSide(
  positions: Float64Array,
  { surface, camera }: Pick<RestShape, 'surface' | 'camera'>,
): Float64Array {
  const tree = new TriangleTree(surface);
  const eye = cameraCenter(camera);
  const moved = range(positions.length / 3).flatMap((i) => {
    const point = pointAt(positions, i);
    return tree.raycast(eye, normalize(subtract(point, eye)))?.point ?? point;
  });
  return Float64Array.from(moved);
}
