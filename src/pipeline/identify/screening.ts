import type { BodyData } from '../../fem/body.js';
import { LinearBody } from '../../fem/linear-body.js';
import { type Measurements } from '../../fields/measurements.js';
import type { Embedding } from '../../geometry/queries/embedding.js';
import type { Support } from '../../geometry/support.js';
import { NotPositiveDefiniteError } from '../../numerics/decompositions.js';
import { fromColumns, joinColumns } from '../../numerics/matrix.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { defineTask } from '../workers/task.js';
import { fingertipLoads } from './fingertip.js';
import { shapesAt } from './measurements.js';
import { holding } from './proposals.js';
import { chooseSites, staticEquations } from './sites.js';

/** A few frames of large motion, on which supports are compared without regard to time. */
export interface Screening {
  solid: BodyData;
  /** Of the measured points, in that mesh. */
  embedding: Embedding;
  /** An `offset` is what linear elasticity would miss of the points' displacements. */
  frames: { measurements: Measurements; weights: Float64Array; offset: Float64Array }[];
  /** Where it may have been touched. */
  sites: Vec3[];
}

export interface Screened {
  /** The mean logarithm of the squared residuals, with a price on each unknown that a frame uses. */
  cost: number;
  /** The sites that earn their place, the most useful first. */
  sites: Vec3[];
}

/** They stand for inertia, which a single frame does not show. */
const FREE_MODES = 3;
const MOST_SITES = 4;

/** Scores a support by how well its lowest modes and a few point loads explain the frames. */
export const screeningTask = defineTask(import.meta.url, 'screeningTask', (screening: Screening) => {
  const { solid, embedding, frames, sites } = screening;
  const body = new LinearBody(solid.volume, solid.material);
  const siteLoads = fromColumns(sites.flatMap((site) => fingertipLoads(body.elastic, site)));
  const offsets = frames.map(({ offset }) => offset);
  return (support: Support): Screened => {
    try {
      body.hold(holding(support, solid.volume.positions));
      const shapes = shapesAt(embedding, body.respond(joinColumns(body.inertialLoads(FREE_MODES), siteLoads), 'rough'));
      const equations = staticEquations(frames, shapes, offsets);
      const { cost, chosen } = chooseSites(equations, FREE_MODES, MOST_SITES);
      return { cost, sites: chosen.map((site) => sites[site]) };
    } catch (error) {
      if (error instanceof NotPositiveDefiniteError) return { cost: Infinity, sites: [] };
      throw error;
    }
  };
});
