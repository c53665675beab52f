import type { ElasticBody } from '../../fem/body.js';
import { Minimizer } from '../../fem/minimizer.js';
import { onMesh, type EmbeddedPoints } from '../../fem/point-potential.js';
import { externalWork, pullToward } from '../../fem/potentials.js';
import type { FrameWeights } from '../../fields/refine.js';
import { reprojectionPotential } from '../../fields/reprojection.js';
import type { View } from '../../fields/view.js';
import { sum } from '../../numerics/statistics.js';

/** In pixels. */
const TOLERANCE = 0.05;
const MAX_ITERATIONS = 40;

/** Finds a body's shape in one frame: the least robust reprojection error plus elastic energy. */
export class FrameSolver {
  private readonly minimizer: Minimizer;

  /** @param held 1 for each vertex that keeps the displacement it is given */
  constructor(
    private readonly body: ElasticBody,
    held: Uint8Array,
    private readonly points: EmbeddedPoints,
    private readonly weights: FrameWeights,
  ) {
    this.minimizer = new Minimizer(body, held);
  }

  /**
   * Improves u in place. What the picture leaves open stays as in `guide`.
   * @param physics the forces that it accounts for, so that only the energy of others is a cost; and a firmer spring to `guide`
   */
  solve(view: View, u: Float64Array, guide: Float64Array, physics?: { forces: Float64Array; stiffness: number }): void {
    if (view.observations.length === 0) return;
    const { body, weights } = this;
    const potentials = [
      body,
      pullToward(guide, body.masses, Math.max(weights.drag, physics?.stiffness ?? 0) / sum(body.masses)),
      onMesh(reprojectionPotential(view, weights.joules), this.points),
      ...(physics ? [externalWork(physics.forces)] : []),
    ];
    this.minimizer.minimize(potentials, u, {
      tolerance: TOLERANCE * weights.metresPerPixel,
      maxIterations: MAX_ITERATIONS,
    });
  }

  /** After this, no result depends on the frames that were solved before. */
  forget(): void {
    this.minimizer.forget();
  }
}
