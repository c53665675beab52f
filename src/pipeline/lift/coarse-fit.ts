import type { ElasticBody } from '../../fem/body.js';
import type { EmbeddedPoints } from '../../fem/point-potential.js';
import type { FrameWeights } from '../../fields/refine.js';
import type { View } from '../../fields/view.js';
import type { Volume } from '../../geometry/mesh.js';
import type { Camera } from '../../vision/camera.js';
import { framesSeen, type Track } from '../../vision/tracking/track.js';
import type { Evidence } from '../assess/split.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { Progress } from '../reporter.js';
import { Anchors, viewOf } from './anchors.js';
import { FrameSolver, TOLERANCES } from './frame-solver.js';
import { stillnessPrior } from './stillness.js';
import { liftWeights } from './weights.js';

/** The coarse mesh has this share of the vertices, and at least so many. */
const COARSE_SHARE = 0.35;
const FEWEST_COARSE_VERTICES = 400;
/** A frame with fewer points than this says too little to be lifted. */
export const FEWEST_SIGHTINGS = 3;

/** A rough lift with nothing held, and with the rigid motion left in the displacements. */
export interface CoarseFit {
  volume: Volume;
  /** The tracks' material points. */
  anchors: EmbeddedPoints;
  /** The rest frame and every other in which points were seen, in order. `index` counts from the clip's first. */
  frames: { index: number; view: View; displacement: Float64Array }[];
}

export function coarseVertices(volumeVertices: number): number {
  return Math.max(FEWEST_COARSE_VERTICES, COARSE_SHARE * volumeVertices);
}

/** Works outward from the rest frame, starting each frame from its neighbour's answer. */
export function fitCoarsely(
  body: ElasticBody,
  rest: RestShape,
  { all, training }: Evidence,
  priorWeight: number,
  progress: Progress,
): CoarseFit {
  const anchors = new Anchors(training, rest, body.volume);
  const weights = liftWeights(training, rest, body, priorWeight);
  const solver = unheldSolver(body, anchors, training, rest.camera, weights);
  const sweeps = sweepsFrom(rest.frame, framesSeen(all, FEWEST_SIGHTINGS));
  const frames: CoarseFit['frames'] = [];
  for (const sweep of sweeps) {
    const u = new Float64Array(3 * body.vertexCount);
    for (const index of sweep) {
      const view = viewOf(rest.camera, training, anchors.tied, index);
      solver.solve(view, u, u.slice());
      frames.push({ index, view, displacement: u.slice() });
      anchors.tieNewTracks(index, u);
      progress(frames.length / (sweeps[0].length + sweeps[1].length));
    }
  }
  const { points, embedding } = anchors;
  return { volume: body.volume, anchors: { points, embedding }, frames: frames.sort((a, b) => a.index - b.index) };
}

/** Solves frames roughly, for a body whose support is not known yet. */
export function unheldSolver(
  body: ElasticBody,
  anchors: EmbeddedPoints,
  tracks: Track[],
  camera: Camera,
  weights: FrameWeights,
): FrameSolver {
  const stillness = stillnessPrior(tracks, anchors.points, camera, weights);
  return new FrameSolver(body, new Uint8Array(body.vertexCount), anchors, weights, TOLERANCES.coarse, stillness);
}

/** The rest frame and the later ones; and the earlier ones, backward. */
export function sweepsFrom(restFrame: number, frames: number[]): [number[], number[]] {
  return [
    [restFrame, ...frames.filter((frame) => frame > restFrame)],
    frames.filter((frame) => frame < restFrame).reverse(),
  ];
}
