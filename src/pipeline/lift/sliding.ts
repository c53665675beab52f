import type { ElasticBody } from '../../fem/body.js';
import type { FrameWeights } from '../../fields/refine.js';
import { lowestAlong, soleOf } from '../../geometry/resting-planes.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { selectPoints } from '../../geometry/sampling.js';
import { solveSymmetric, symmetricEigen } from '../../numerics/decompositions.js';
import { fromRows, sliceColumns, transpose, transposedMultiply } from '../../numerics/matrix.js';
import { clamp } from '../../numerics/statistics.js';
import { add, dot, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';
import { cameraCenter, project, type Camera } from '../../vision/camera.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { CoarseFit } from './coarse-fit.js';
import { DEPTH_STIFFNESS } from './weights.js';

/** The sine of the angle at which the table is seen. From lower down, a pixel of height would be too much depth. */
const LEAST_SLANT = 0.25;
/** A smaller change of scale is lost in the body's own deformation. */
const UNSEEN_SCALE = 0.04;
/** Of the frames. */
const MOST_OFF_TABLE = 0.1;
/** An affine map needs three, and a few to spare. */
const FEWEST_POINTS = 6;
/** How much taller than it lay, as a share of its size, a body is when it begins to hang, and when it surely does. */
const HANGING = { begun: 0.25, sure: 0.5 };

/** The weights for a body that nothing holds. One that stands, and is never lifted, has its depth from the table. */
export function freeWeights(
  weights: FrameWeights,
  { camera, ground }: Pick<RestShape, 'camera' | 'ground'>,
  { size, material }: ElasticBody,
  coarse: CoarseFit,
): FrameWeights {
  if (!ground || ground.lies || !staysOnTable(coarse, size, camera, ground.up)) return weights;
  return { ...weights, table: { direction: ground.up, stiffness: DEPTH_STIFFNESS.table * material.young * size } };
}

/**
 * Whether a body that stands on a table stays on it. A sole that rises in the picture has either slid away or been lifted,
 * and only the first makes the body look smaller, both in height and in width.
 */
export function staysOnTable({ volume, anchors, frames }: CoarseFit, size: number, camera: Camera, up: Vec3): boolean {
  const sole = soleOf(volume.positions, size, up);
  const middleOf = (values: Float64Array): Vec3 =>
    centroidOf(selectPoints(values, sole), new Float64Array(sole.length).fill(1));
  const [eye, start] = [cameraCenter(camera), middleOf(volume.positions)];
  // Where a ray meets the table, its depth is in inverse proportion to this.
  const slantOf = (point: Vec3): number => -dot(up, subtract(point, eye)) / project(camera, point)[2];
  if (slantOf(start) < LEAST_SLANT) return false;

  const off = frames.filter(({ view: { observations }, displacement }) => {
    const growth = Math.log(slantOf(add(start, middleOf(displacement))) / slantOf(start));
    if (Math.abs(growth) < UNSEEN_SCALE) return false;
    if (observations.length < FEWEST_POINTS) return true;
    const from = observations.map(({ point }) => project(camera, pointAt(anchors.points, point)).slice(0, 2));
    const to = observations.map(({ x, y }) => [x, y]);
    return !logStretches(from, to).every((stretch) => Math.abs(stretch - growth) < Math.abs(stretch));
  });
  return off.length <= MOST_OFF_TABLE * frames.length;
}

/**
 * The displacement of a body that lay on a table, moved along the camera's rays until it touches the table again. A fit
 * takes any stretch in the picture for coming closer, even one that a wrong lens makes, and so lets the body float. But a
 * limp toy that has left the table hangs.
 */
export function setDown(
  { volume: { positions }, size }: Pick<ElasticBody, 'volume' | 'size'>,
  u: Float64Array,
  camera: Camera,
  up: Vec3,
): Float64Array {
  const [eye, shape] = [cameraCenter(camera), addScaled(u.slice(), 1, positions)];
  const [table, lowest] = [positions, shape].map((points) => lowestAlong(up, points));
  const growth = (table - lowest + lowestAlong(scale(up, -1), positions) - lowestAlong(scale(up, -1), shape)) / size;
  const lying = clamp((HANGING.sure - growth) / (HANGING.sure - HANGING.begun), 0, 1);
  if (lowest <= table || lowest >= dot(up, eye)) return u;
  const further = (lying * (lowest - table)) / (dot(up, eye) - lowest);
  return u.map((move, i) => move + further * (shape[i] - eye[i % 3]));
}

/** The logarithms of the principal stretches of the affine map that best takes some pixels to others. */
function logStretches(from: number[][], to: number[][]): number[] {
  const A = fromRows(from.map((pixel) => [...pixel, 1]));
  const map = solveSymmetric(transposedMultiply(A, A), transposedMultiply(A, fromRows(to)), 1e-12);
  const linear = sliceColumns(transpose(map), 0, 2);
  return [...symmetricEigen(transposedMultiply(linear, linear)).values].map((square) => Math.log(square) / 2);
}
