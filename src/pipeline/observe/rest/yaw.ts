import { ElasticBody } from '../../../fem/body.js';
import type { FrameWeights } from '../../../fields/refine.js';
import { boundsOf, centerOf } from '../../../geometry/mesh.js';
import { clamp, mean, range, spread } from '../../../numerics/statistics.js';
import { add, pointAt, scale, subtract } from '../../../numerics/vec3.js';
import { norm } from '../../../numerics/vector.js';
import { cameraCenter, project } from '../../../vision/camera.js';
import type { CoarseFit } from '../../lift/coarse-fit.js';
import { FrameSolver, TOLERANCES } from '../../lift/frame-solver.js';
import type { RestShape } from './shape.js';

/** A yaw is the depth that a body gains for each unit to the right. This one is tried, to either side. */
const TRIED = 0.3;
/** A smaller yaw is within the estimate's error, and a larger one beyond its reach. */
const YAW = { least: 0.15, most: 0.5 };
/** Frames that move less than this share of the most show little but noise. */
const LARGE_MOTION = 0.3;
const KEY_FRAMES = 10;
/** Of the spring that keeps a fit from moving in depth, which would hide what is looked for. */
const DEPTH_SHARE = 0.02;

/**
 * How far a silhouette is turned about the vertical, or 0 if its motion does not say. A tail that swings sideways seems to
 * stretch unless the body is turned, so the yaw is one step down the slope of the logarithm of the fit's energy. That
 * energy goes on falling with any longer body, and its minimum would be too far.
 */
export function findYaw(rest: RestShape, body: ElasticBody, coarse: CoarseFit, weights: FrameWeights): number {
  const largest = Math.max(...coarse.frames.map(({ displacement }) => norm(displacement)));
  const keys = spread(
    coarse.frames.filter(({ displacement }) => norm(displacement) > LARGE_MOTION * largest),
    KEY_FRAMES,
  );
  const depth = weights.depth && { ...weights.depth, stiffness: DEPTH_SHARE * weights.depth.stiffness };
  const [left, right] = [-TRIED, TRIED].map((yaw) => {
    const turned = new ElasticBody(yawed(body.volume, rest, yaw), body.material);
    const anchors = { ...coarse.anchors, points: yawed({ positions: coarse.anchors.points }, rest, yaw).positions };
    const unheld = new Uint8Array(body.vertexCount);
    const solver = new FrameSolver(turned, unheld, anchors, { ...weights, depth }, TOLERANCES.coarse);
    return mean(keys.map(({ view, displacement }) => Math.log(solver.solve(view, displacement.slice(), displacement))));
  });
  const yaw = (left - right) / (2 * TRIED);
  return Math.abs(yaw) > YAW.least ? clamp(yaw, -YAW.most, YAW.most) : 0;
}

/** A mesh of the rest shape, with each vertex moved along its ray, so that the picture of it stays the same. */
export function yawed<Mesh extends { positions: Float64Array }>(
  mesh: Mesh,
  { camera, surface }: RestShape,
  yaw: number,
): Mesh {
  if (yaw === 0) return mesh;
  const eye = cameraCenter(camera);
  const [middle] = project(camera, centerOf(boundsOf(surface.positions)));
  const moved = range(mesh.positions.length / 3).flatMap((vertex) => {
    const point = pointAt(mesh.positions, vertex);
    return add(eye, scale(subtract(point, eye), Math.exp((yaw * (project(camera, point)[0] - middle)) / camera.fx)));
  });
  return { ...mesh, positions: Float64Array.from(moved) };
}
