import type { Warn } from '../../errors.js';
import { ArcCorrection } from '../../fem/arc.js';
import { bodyOf, type BodyData, type ElasticBody } from '../../fem/body.js';
import type { FrameWeights } from '../../fields/refine.js';
import type { Observation, View } from '../../fields/view.js';
import type { Volume } from '../../geometry/mesh.js';
import { IDENTITY_POSE, type Pose } from '../../geometry/pose.js';
import { embedPoints, interpolate } from '../../geometry/queries/embedding.js';
import { splitOffPose } from '../../geometry/rigid-fit.js';
import { heldPoints, isFree, type Support } from '../../geometry/support.js';
import { times } from '../../numerics/matrix.js';
import { spread, sum } from '../../numerics/statistics.js';
import { addScaled, difference } from '../../numerics/vector.js';
import type { Explained } from '../identify/physics.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { Progress } from '../reporter.js';
import { inBatches, type WorkerPool } from '../workers/pool.js';
import { defineTask } from '../workers/task.js';
import type { CoarseFit } from './coarse-fit.js';
import { FrameSolver } from './frame-solver.js';
import { setDown } from './sliding.js';
import type { Views } from './views.js';

export interface LiftInput {
  solid: BodyData;
  support: Support;
  views: Views;
  rest: Pick<RestShape, 'frame' | 'source' | 'camera' | 'ground'>;
  weights: FrameWeights;
  coarse: CoarseFit;
  explained?: Explained;
}

export type LiftedFrame = Views['frames'][number] & {
  /** Of the volume's vertices, before the pose is applied. */
  displacement: Float64Array;
  pose: Pose;
  /** Whether it is only its guide's shape, which is enough to encode it from, but not to train on. */
  isRough?: boolean;
};

export interface Lift extends Views {
  support: Support;
  weights: FrameWeights;
  frames: LiftedFrame[];
  /** The amounts are those that are trusted. */
  explained?: Pick<Explained, 'forces' | 'amounts' | 'trust'>;
}

/** More of the volume than this turned inside out is a failure, not a few crushed elements. */
const MOST_INVERTED = 0.01;
/** The first frame of a batch starts far from its answer, and the others near. */
const BATCH_FRAMES = 15;
/** Neighbouring frames are much alike, so of a longer clip this many are solved and trained on. */
const MOST_SOLVED = 160;
/** The spring to an explained shape, in stiffnesses of the lowest mode. It keeps a pushed body from buckling in depth. */
const GUIDE_STIFFNESS = 15;
/**
 * A track's deviation is this many times its own in a frame that physics explains. Its errors last, and so do not cancel.
 * The physics of an inflated silhouette has errors of its own, which the tracks must still mend.
 */
const DOUBT = { mesh: 10, silhouette: 2.5 };

/** From 2D tracks to 3D shapes, in batches of frames that each start from the physics, or else from the coarse fit. */
export async function liftTracks(input: LiftInput, pool: WorkerPool, progress: Progress, warn: Warn): Promise<Lift> {
  const { solid, support, rest, weights, coarse, explained } = input;
  const views = explained ? withDoubts(input.views, explained.trust, DOUBT[rest.source]) : input.views;
  const solved = new Set(spread(views.frames, MOST_SOLVED));
  const isRough = views.frames.map((frame) => !solved.has(frame));
  const batches = inBatches(
    views.frames.map(({ index, view }, i): FrameOrder => ({
      view: isRough[i] ? undefined : view,
      isRest: index === rest.frame,
      coarseShape: coarse.frames[i].displacement,
      amounts: explained?.amounts[i],
      trust: explained?.trust[i] ?? 0,
    })),
    Math.round((BATCH_FRAMES * views.frames.length) / solved.size),
  );
  const shared = {
    solid,
    support,
    weights,
    points: views.points,
    coarse: coarse.volume,
    explained: explained && { ...explained, amounts: [], trust: [] },
  };
  const body = bodyOf(solid);
  const { camera, ground } = rest;
  const displacements = (await pool.map(liftTask, shared, batches, progress))
    .flat()
    .map((u) => (ground?.lies && isFree(support) ? setDown(body, u, camera, ground.up) : u));
  const inverted = displacements.filter((u, i) => !isRough[i] && body.invertedShare(u) > MOST_INVERTED);
  if (inverted.length > 0) {
    warn(
      `Part of the object is turned inside out in ${inverted.length} frames. Check the tracks in overlay.mp4, or raise priorWeight.`,
    );
  }
  // A free body's rigid motion goes into the pose, so that the field need not learn it.
  const frames = views.frames.map((frame, i) => ({
    ...frame,
    ...(isRough[i] && { isRough: true }),
    ...(isFree(support)
      ? splitOffPose(solid.volume.positions, displacements[i], body.masses)
      : { displacement: displacements[i], pose: IDENTITY_POSE }),
  }));
  return {
    ...views,
    support,
    weights,
    frames,
    explained: explained && {
      forces: explained.forces,
      amounts: explained.amounts.map((amounts, i) => amounts.map((amount) => explained.trust[i] * amount)),
      trust: explained.trust,
    },
  };
}

export function solvedFrames({ frames }: Pick<Lift, 'frames'>): LiftedFrame[] {
  return frames.filter(({ isRough }) => !isRough);
}

function guideStiffness({ frequency }: Explained, { masses }: ElasticBody): number {
  return GUIDE_STIFFNESS * frequency ** 2 * sum(masses);
}

/** Where physics explains a frame as well as anything does, what it leaves is the tracks' error, and is not followed. */
function withDoubts(views: Views, trust: number[], doubt: number): Views {
  const frames = views.frames.map((frame, i) => {
    const widen = (observation: Observation): Observation => ({
      ...observation,
      deviation: observation.deviation * doubt ** trust[i],
    });
    const { observations, edges } = frame.view;
    return { ...frame, view: { ...frame.view, observations: observations.map(widen), edges: edges?.map(widen) } };
  });
  return { ...views, frames };
}

interface FrameOrder {
  /** Absent if the guide will do. */
  view?: View;
  isRest: boolean;
  coarseShape: Float64Array;
  amounts?: Float64Array;
  trust: number;
}

type Shared = Pick<LiftInput, 'solid' | 'support' | 'weights' | 'explained'> & { points: Float64Array; coarse: Volume };

export const liftTask = defineTask(
  import.meta.url,
  'liftTask',
  ({ solid, support, weights, points, coarse, explained }: Shared) => {
    const { positions } = solid.volume;
    const body = bodyOf(solid);
    const held = heldPoints(support, positions);
    const solver = new FrameSolver(body, held, { points, embedding: embedPoints(solid.volume, points) }, weights);
    const inCoarse = embedPoints(coarse, positions);
    const arc = explained && new ArcCorrection(body, held);
    return (batch: FrameOrder[]) => {
      solver.forget();
      let correction: Float64Array = new Float64Array(positions.length);
      return batch.map(({ view, coarseShape, amounts, trust, isRest }) => {
        if (isRest) return new Float64Array(positions.length);
        const guide = interpolate(inCoarse, coarseShape);
        let physics: { forces: Float64Array; stiffness: number } | undefined;
        if (arc && amounts && trust > 0) {
          addScaled(guide, trust, difference(arc.warp(times(explained.shapes, amounts)), guide));
          physics = {
            forces: times(explained.forces, amounts).map((force) => trust * force),
            stiffness: trust * guideStiffness(explained, body),
          };
        }
        if (!view) return guide;
        const u = guide.map((move, i) => (held[Math.floor(i / 3)] ? 0 : move + correction[i]));
        solver.solve(view, u, guide, physics);
        correction = difference(u, guide);
        return u;
      });
    };
  },
);
