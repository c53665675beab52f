import type { BodyData } from '../../fem/body.js';
import { displacedPoints } from '../../fem/point-potential.js';
import { reduceWithRule } from '../../fem/reduced/body.js';
import type { ReducedState } from '../../fem/reduced/space.js';
import { depthPotential } from '../../fields/depth-prior.js';
import { projectedFeatures } from '../../fields/encoder.js';
import { reducedSpaceOf, type ModelFrame } from '../../fields/model.js';
import { FrameEncoder } from '../../fields/refine.js';
import { isBlank } from '../../fields/view.js';
import { blendPoses, transformPoints } from '../../geometry/pose.js';
import { embedPoints } from '../../geometry/queries/embedding.js';
import { solveSymmetricVector } from '../../numerics/decompositions.js';
import { rowOf } from '../../numerics/matrix.js';
import { normalize, pointAt } from '../../numerics/vec3.js';
import type { Trained } from '../learn/index.js';
import { frameTimes, type Clip } from '../observe/clip.js';
import type { Progress } from '../reporter.js';
import type { Lift } from './index.js';
import { LATENT_PRIOR } from './weights.js';

/** Of the stage's time; smoothing takes the rest. */
const ENCODING_SHARE = 0.6;
const RIDGE = 1e-9;
/**
 * The spring to a lifted shape that physics explains, and to a silhouette's lifted depth, in Young's moduli times the body's
 * size. The model is stiffer than the mesh, so it would fall short of that shape, and ease its strain by moving in depth.
 */
const KEEP_TO_LIFT = 10;

/**
 * A state for every frame of the clip, refined on the tracks and smoothed in time. It starts from the frame's trained
 * code or, in a clip too long for each to have one, from the frame before.
 */
export function encodeClip(
  clip: Clip,
  { volume, material }: BodyData,
  lift: Lift,
  { networks, codes, cubature }: Pick<Trained, 'networks' | 'codes' | 'cubature'>,
  progress: Progress,
): ModelFrame[] {
  const body = reduceWithRule(reducedSpaceOf(networks), volume, material, cubature);
  const encoder = new FrameEncoder(body, lift.points, lift.weights, LATENT_PRIOR);
  const states = new Map<number, ReducedState>();
  const unit = material.young * 2 * body.space.radius;
  const basis = body.space.basisAt(volume.positions);
  const nearestTo = (u: Float64Array): Float64Array =>
    solveSymmetricVector(body.metric, projectedFeatures(basis, u, body.masses), RIDGE);
  const carried = lift.weights.depth && { points: lift.points, embedding: embedPoints(volume, lift.points) };
  const views = lift.frames.map(({ view, displacement, pose }, i) => ({
    ...view,
    depth:
      carried &&
      depthPotential(
        { direction: normalize(pointAt(rowOf(view.projection, 2), 0)), stiffness: unit * KEEP_TO_LIFT },
        transformPoints(pose, displacedPoints(carried, displacement)),
      ),
    guide: { z: nearestTo(displacement), stiffness: unit * KEEP_TO_LIFT * (lift.explained?.trust[i] ?? 0) },
  }));
  lift.frames.forEach(({ index, pose }, i) => {
    const view = views[i];
    const latent = codes.get(index) ?? (states.get(lift.frames[i - 1].index) as ReducedState).latent;
    states.set(index, isBlank(view) ? { latent: latent.map(() => 0), pose } : encoder.refine(view, [{ latent, pose }]));
    progress((ENCODING_SHARE * (i + 1)) / lift.frames.length);
  });
  if (states.size === clip.frameCount)
    encoder.smooth(views, [...states.values()]).forEach((state, index) => states.set(index, state));
  return framesOf(clip, states);
}

/** Frames in which nothing was seen move evenly between their neighbours, and stay still beyond the outermost. */
function framesOf(clip: Clip, states: Map<number, ReducedState>): ModelFrame[] {
  const times = frameTimes(clip);
  const known = [...states.entries()];
  let at = 0;
  return Array.from(times, (time, index) => {
    const frame = clip.range.start + index;
    if (at + 1 < known.length && known[at + 1][0] <= index) at++;
    const [start, from] = known[at];
    if (start >= index || at + 1 === known.length) return { frame, time, ...from };
    const [end, to] = known[at + 1];
    const share = (time - times[start]) / (times[end] - times[start]);
    const latent = from.latent.map((value, i) => value + share * (to.latent[i] - value));
    return { frame, time, latent, pose: blendPoses(from.pose, to.pose, share) };
  });
}
