import { bodyOf } from '../../fem/body.js';
import type { Material } from '../../fem/neo-hookean.js';
import type { Observation, View } from '../../fields/view.js';
import { addScaled, difference } from '../../numerics/vector.js';
import type { Track } from '../../vision/tracking/track.js';
import { evidenceOf, isKeptOut } from '../assess/split.js';
import type { RestShape } from '../observe/rest/shape.js';
import { Anchors, viewOf } from './anchors.js';
import { unheldSolver, type CoarseFit } from './coarse-fit.js';
import type { FrameSolver } from './frame-solver.js';
import { liftWeights } from './weights.js';

/**
 * The coarse fit again, frame by frame, to the outline as well as the tracks. The outline is found only near a shape
 * that is already about right, so each frame starts from the one before, moved as the tracks alone would move it.
 */
export class OutlineFit {
  readonly anchors: Anchors;
  /** The displacement in the latest frame. */
  readonly u: Float64Array;
  private readonly solver: FrameSolver;
  private readonly metresPerPixel: number;
  private readonly byTracks: Map<number, Float64Array>;
  private latestByTracks: Float64Array;
  private previous: Float64Array;

  /** @param tracks whose sightings may yet be improved, up to the frame that is being fitted */
  constructor(
    private readonly rest: RestShape,
    private readonly tracks: Track[],
    outlinePoints: Float64Array,
    { volume, frames }: CoarseFit,
    { material, priorWeight }: { material: Material; priorWeight: number },
  ) {
    const body = bodyOf({ volume, material });
    this.anchors = new Anchors(tracks, rest, volume, outlinePoints);
    const weights = liftWeights(tracks, rest, body, priorWeight);
    this.solver = unheldSolver(body, this.anchors, evidenceOf(tracks).training, rest.camera, weights);
    this.metresPerPixel = weights.metresPerPixel;
    this.byTracks = new Map(frames.map(({ index, displacement }) => [index, displacement]));
    this.u = new Float64Array(volume.positions.length);
    this.latestByTracks = this.u.slice();
    this.previous = this.u.slice();
  }

  /**
   * Moves on to the rest frame, or to the next one away from it.
   * @returns another start, for where the tracks are lost: the shape that keeps the velocity of the last two
   */
  advance(frame: number): Float64Array {
    const coasting = addScaled(difference(this.u, this.previous), 1, this.u);
    this.previous = this.u.slice();
    const byTracks = this.byTracks.get(frame) ?? this.latestByTracks;
    addScaled(this.u, 1, difference(byTracks, this.latestByTracks));
    this.latestByTracks = byTracks;
    this.solver.forget();
    if (frame === this.rest.frame) for (const shape of [this.u, this.previous]) shape.fill(0);
    return coasting;
  }

  /** How far the vertex that has moved most is from an earlier shape. */
  pixelsFrom(earlier: Float64Array): number {
    return difference(this.u, earlier).reduce((most, move) => Math.max(most, Math.abs(move)), 0) / this.metresPerPixel;
  }

  /** @param edges number the outline's points */
  fit(frame: number, edges: Observation[]): View {
    const { tracks, anchors, u } = this;
    const usable = anchors.tied.map((tied, track) => (isKeptOut(tracks[track], frame) ? 0 : tied));
    const view = {
      ...viewOf(this.rest.camera, tracks, usable, frame),
      edges: edges.map((edge) => ({ ...edge, point: tracks.length + edge.point })),
    };
    if (frame !== this.rest.frame) this.solver.solve(view, u, u.slice());
    anchors.tieNewTracks(frame, u);
    return view;
  }
}
