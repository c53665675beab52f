import type { Material } from '../../fem/neo-hookean.js';
import { reshape, times } from '../../numerics/matrix.js';
import { spread } from '../../numerics/statistics.js';
import type { Vec3 } from '../../numerics/vec3.js';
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
  const frames = keys.map((t) => {
    const u = coarse.frames[t].displacement;
    const inDepth = norm(times(reshape(u, 3), forward)) ** 2;
    const isSound = inDepth < MOST_IN_DEPTH ** 2 * (innerProduct(u, u) - inDepth);
    return { measurements: measurements[t], weights: weights[t], shape: isSound ? u : new Float64Array(u.length) };
  });
  return { solid: { volume: coarse.volume, material }, embedding, frames, sites };
}

/** The proposals with their costs, the best first. */
export async function rankSupports(proposals: Proposal[], screening: Screening, pool: WorkerPool): Promise<Chosen[]> {
  const screened = await pool.map(
    screeningTask,
    screening,
    proposals.map(({ support }) => support),
  );
  return proposals
    .map((proposal, i) => ({
      ...proposal,
      ...screened[i],
      cost: screened[i].cost - (proposal.kind === 'stand' ? STAND_BONUS : 0),
    }))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost);
}
