import { ArcCorrection } from '../../fem/arc.js';
import { bodyOf } from '../../fem/body.js';
import type { Material } from '../../fem/neo-hookean.js';
import { interpolate } from '../../geometry/queries/embedding.js';
import { reshape, times } from '../../numerics/matrix.js';
import { quantile, range, spread, sum } from '../../numerics/statistics.js';
import { length, pointAt, type Vec3 } from '../../numerics/vec3.js';
import { innerProduct, norm } from '../../numerics/vector.js';
import type { CoarseFit } from '../lift/coarse-fit.js';
import type { WorkerPool } from '../workers/pool.js';
import type { Seen } from './footage.js';
import { framesOfLargeMotion, robustWeights } from './measurements.js';
import type { Proposal } from './proposals.js';
import { screeningTask, type Screened, type Screening } from './screening.js';

/** In screening's cost. Toys are stood on things far more often than they are clamped at some slant. */
const STAND_BONUS = 0.2;
const KEY_FRAMES = 16;
const STILLEST_SHARE = 0.05;
const MODEL_ERROR = 0.02;
/** A coarse fit that moves this many times further in depth than across the picture has gone astray. */
const MOST_IN_DEPTH = 1.5;

export type Chosen = Proposal & Screened;

/** The frames of largest motion, on the coarse mesh. */
export function screeningOf(
  material: Material,
  coarse: CoarseFit,
  seen: Seen,
  sites: Vec3[],
  forward: Vec3,
): Screening {
  const { measurements, displacements, embedding } = seen;
  const weights = robustWeights(measurements, displacements, MODEL_ERROR);
  const keys = spread(framesOfLargeMotion(measurements), KEY_FRAMES);
  const solid = { volume: coarse.volume, material };
  const shapes = keys.map((t) => coarse.frames[t].displacement);
  const arc = new ArcCorrection(bodyOf(solid), stillestOf(shapes));
  const frames = keys.map((t, i) => {
    const u = shapes[i];
    const inDepth = norm(times(reshape(u, 3), forward)) ** 2;
    const isSound = inDepth < MOST_IN_DEPTH ** 2 * (innerProduct(u, u) - inDepth);
    const correction = isSound ? arc.within(u) : new Float64Array(u.length);
    return { measurements: measurements[t], weights: weights[t], offset: interpolate(embedding, correction) };
  });
  return { solid, embedding, frames, sites };
}

/** Whatever the support is, it lies about these vertices. */
function stillestOf(shapes: Float64Array[]): Uint8Array {
  const moves = range(shapes[0].length / 3).map((vertex) => sum(shapes.map((u) => length(pointAt(u, vertex)))));
  const limit = quantile(moves, STILLEST_SHARE);
  return Uint8Array.from(moves, (moved) => Number(moved <= limit));
}

/**
 * The proposals with their costs, the best first. One too small to hold the coarse mesh has no cost, and is kept only if
 * none has.
 */
export async function rankSupports(proposals: Proposal[], screening: Screening, pool: WorkerPool): Promise<Chosen[]> {
  const screened = await pool.map(
    screeningTask,
    screening,
    proposals.map(({ support }) => support),
  );
  const all = proposals.map((proposal, i) => ({
    ...proposal,
    ...screened[i],
    cost: screened[i].cost - (proposal.kind === 'stand' ? STAND_BONUS : 0),
  }));
  const ranked = all.filter(({ cost }) => cost < Infinity).sort((a, b) => a.cost - b.cost);
  return ranked.length > 0 ? ranked : all;
}
