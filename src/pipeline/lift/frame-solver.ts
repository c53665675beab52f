import type { ElasticBody } from '../../fem/body.js';
import { Minimizer } from '../../fem/minimizer.js';
import { displacedPoints, onMesh, type EmbeddedPoints, type PointPotential } from '../../fem/point-potential.js';
import { externalWork, pullToward } from '../../fem/potentials.js';
import { depthPotential } from '../../fields/depth-prior.js';
import type { FrameWeights } from '../../fields/refine.js';
import { reprojectionPotential } from '../../fields/reprojection.js';
import { isBlank, type View } from '../../fields/view.js';
import { embedPoints } from '../../geometry/queries/embedding.js';
import { soleOf } from '../../geometry/resting-planes.js';
import { farthestPoints, selectPoints } from '../../geometry/sampling.js';
import { range, sum } from '../../numerics/statistics.js';

/** In pixels. */
export const TOLERANCES = { fine: 0.05, coarse: 0.2 };
const MAX_ITERATIONS = 40;
const DEPTH_SAMPLES = 200;

/** Finds a body's shape in one frame: the least robust reprojection error plus elastic energy. */
export class FrameSolver {
  private readonly minimizer: Minimizer;
  private readonly samples: EmbeddedPoints;
  private readonly sole: EmbeddedPoints;

  /**
   * @param held 1 for each vertex that keeps the displacement it is given
   * @param prior a further energy of the points
   */
  constructor(
    private readonly body: ElasticBody,
    held: Uint8Array,
    private readonly points: EmbeddedPoints,
    private readonly weights: FrameWeights,
    private readonly tolerance: number = TOLERANCES.fine,
    private readonly prior?: PointPotential,
  ) {
    this.minimizer = new Minimizer(body, held);
    const { positions } = body.volume;
    const carried = (vertices: number[]): EmbeddedPoints => {
      const some = selectPoints(positions, vertices);
      return { points: some, embedding: embedPoints(body.volume, some) };
    };
    this.samples = carried(weights.depth ? farthestPoints(positions, range(body.vertexCount), DEPTH_SAMPLES) : []);
    this.sole = carried(weights.table ? soleOf(positions, body.size, weights.table.direction) : []);
  }

  /**
   * Improves u in place, and gives its energy. What the picture leaves open stays as in `guide`. A depth prior holds to
   * the rest shape, or with physics to `guide`.
   * @param physics the forces that it accounts for, so that only the energy of others is a cost; and a firmer spring to `guide`
   */
  solve(
    view: View,
    u: Float64Array,
    guide: Float64Array,
    physics?: { forces: Float64Array; stiffness: number },
  ): number {
    if (isBlank(view)) return NaN;
    const { body, weights, samples, sole } = this;
    const { depth, table } = weights;
    const depths = physics ? displacedPoints(samples, guide) : samples.points;
    const potentials = [
      body,
      pullToward(guide, body.masses, Math.max(weights.drag, physics?.stiffness ?? 0) / sum(body.masses)),
      onMesh(reprojectionPotential(view, weights.joules), this.points),
      ...(this.prior ? [onMesh(this.prior, this.points)] : []),
      ...(depth ? [onMesh(depthPotential({ ...depth, slides: table !== undefined }, depths), samples)] : []),
      ...(table ? [onMesh(depthPotential(table, sole.points), sole)] : []),
      ...(physics ? [externalWork(physics.forces)] : []),
    ];
    return this.minimizer.minimize(potentials, u, {
      tolerance: this.tolerance * weights.metresPerPixel,
      maxIterations: MAX_ITERATIONS,
      damped: true,
    }).energy;
  }

  /** After this, no result depends on the frames that were solved before. */
  forget(): void {
    this.minimizer.forget();
  }
}
