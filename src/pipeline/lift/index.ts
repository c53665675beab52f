import type { Warn } from '../../errors.js';
import type { ElasticBody } from '../../fem/body.js';
import { Minimizer } from '../../fem/minimizer.js';
import { onMesh } from '../../fem/point-potential.js';
import { pullToward } from '../../fem/potentials.js';
import type { FrameWeights } from '../../fields/refine.js';
import { reprojectionPotential } from '../../fields/reprojection.js';
import type { View } from '../../fields/view.js';
import { IDENTITY_POSE, type Pose } from '../../geometry/pose.js';
import { centroidOf, splitOffPose } from '../../geometry/rigid-fit.js';
import { heldPoints, isFree, type Support } from '../../geometry/support.js';
import { sum } from '../../numerics/statistics.js';
import { framesSeen } from '../../vision/tracking/track.js';
import type { Evidence } from '../assess/split.js';
import type { Outline } from '../observe/guided-tracking.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { Progress } from '../reporter.js';
import { Anchors, viewOf } from './anchors.js';
import { frameWeights } from './weights.js';

export interface LiftInput {
  rest: RestShape;
  body: ElasticBody;
  evidence: Evidence;
  outline?: Outline;
  support: Support;
  priorWeight: number;
}

export interface LiftedFrame {
  /** Counted from the clip's first. */
  index: number;
  /** Of the volume's vertices, before the pose is applied. */
  displacement: Float64Array;
  pose: Pose;
  /** What the frame was lifted from, and what was kept out. */
  view: View;
  heldOutView: View;
}

export interface Lift {
  support: Support;
  weights: FrameWeights;
  /** The rest positions of the tracks' points and then of the outline's; and 1 for each track that has one. */
  points: Float64Array;
  tied: Uint8Array;
  /** The rest frame and every other in which points were seen, in order. */
  frames: LiftedFrame[];
}

/** A rough lift, with the rigid motion left in the displacements. */
export interface FrameFits {
  body: ElasticBody;
  weights: FrameWeights;
  anchors: Anchors;
  frames: LiftedFrame[];
}

/** A frame with fewer points than this says too little to be lifted. */
export const FEWEST_SIGHTINGS = 3;
/** More of the volume than this turned inside out is a failure, not a few crushed elements. */
const MOST_INVERTED = 0.01;
/** In pixels. */
const TOLERANCE = 0.05;
const MAX_ITERATIONS = 40;

/** From 2D tracks to 3D shapes: in each frame, the least robust reprojection error plus elastic energy. */
export function liftTracks(input: LiftInput, progress: Progress, warn: Warn): Lift {
  const { body, support } = input;
  const tracks = input.evidence.all;
  const { weights, anchors, frames } = fitFrames(input, progress);

  const strays = tracks
    .filter(({ origin }, i) => origin === 'marked' && !anchors.tied[i])
    .map(({ name }) => `"${name}"`);
  if (strays.length > 0)
    warn(`These keypoints are not on the object where they are first marked, and are left out: ${strays.join(', ')}.`);
  const inverted = frames.filter(({ displacement }) => body.invertedShare(displacement) > MOST_INVERTED);
  if (inverted.length > 0) {
    warn(
      `Part of the object is turned inside out in ${inverted.length} frames. Check the tracks in overlay.mp4, or raise priorWeight.`,
    );
  }
  // A free body's rigid motion goes into the pose, so that the field need not learn it.
  const posed = isFree(support)
    ? frames.map((frame) => ({ ...frame, ...splitOffPose(body.volume.positions, frame.displacement, body.masses) }))
    : frames;
  return { support, weights, points: anchors.points, tied: anchors.tied, frames: posed };
}

/** Works outward from the rest frame, starting each frame from its neighbour's answer. */
export function fitFrames(
  { rest, body, evidence, outline, support, priorWeight }: LiftInput,
  progress: Progress,
): FrameFits {
  const subject = {
    center: centroidOf(body.volume.positions, body.masses),
    size: body.size,
    young: body.material.young,
  };
  const weights = frameWeights(evidence.all, rest.camera, subject, priorWeight);
  const anchors = new Anchors(evidence.all, rest, body.volume, outline?.points);
  const minimizer = new Minimizer(body, heldPoints(support, body.volume.positions));
  const stopping = { tolerance: TOLERANCE * weights.metresPerPixel, maxIterations: MAX_ITERATIONS };
  const indices = framesSeen(evidence.all, FEWEST_SIGHTINGS);
  const later = indices.filter((index) => index > rest.frame);
  const earlier = indices.filter((index) => index < rest.frame).reverse();
  const frames: LiftedFrame[] = [];
  for (const sweep of [[rest.frame, ...later], earlier]) {
    const u = new Float64Array(3 * body.vertexCount);
    for (const index of sweep) {
      // The views leave out points that are tied in this frame: those fit it by construction.
      const edges = outline?.edges[index].map((edge) => ({ ...edge, point: evidence.all.length + edge.point }));
      const view = { ...viewOf(rest.camera, evidence.training, anchors.tied, index), edges };
      const drag = pullToward(u.slice(), body.masses, weights.drag / sum(body.masses));
      if (view.observations.length > 0)
        minimizer.minimize([body, drag, onMesh(reprojectionPotential(view, weights.joules), anchors)], u, stopping);
      frames.push({
        index,
        displacement: u.slice(),
        pose: IDENTITY_POSE,
        view,
        heldOutView: viewOf(rest.camera, evidence.heldOut, anchors.tied, index),
      });
      anchors.tieNewTracks(index, u);
      progress(frames.length / (1 + later.length + earlier.length));
    }
  }
  return { body, weights, anchors, frames: frames.sort((a, b) => a.index - b.index) };
}
