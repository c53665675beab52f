import { configurationOf } from '../../fem/reduced/newton.js';
import type { ReducedSpace } from '../../fem/reduced/space.js';
import type { ReducedPoints } from '../../fem/reduced/terms.js';
import type { Handle } from '../../fem/scene.js';
import { reprojectionPotential } from '../../fields/reprojection.js';
import type { RunningTwin } from '../../fields/twin-simulation.js';
import { isBlank, type View } from '../../fields/view.js';
import { solveSymmetricVector } from '../../numerics/decompositions.js';
import { multiply, transposedMultiply, transposedTimes, zeros } from '../../numerics/matrix.js';
import { add, pointAt } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';

/** In the body's radii: the correction, and its change in a frame, that cost as much as a mean miss of one deviation. */
const DEVIATION = { correction: 0.25, change: 0.05 };

/**
 * Corrects the paths of a simulation's handles as it goes. A hand hides the part that it holds, so the replay is least sure
 * just there, and the rest of the body shows better where the hand went.
 */
export class Steering {
  private readonly corrections: Float64Array;
  private frame: number = 0;

  /**
   * @param handles those of the scene that is being simulated, with a knot for each frame. They are changed in place.
   * @param views of the frames that are simulated, where there is one
   * @param step seconds between frames
   */
  constructor(
    private readonly space: ReducedSpace,
    private readonly points: ReducedPoints,
    private readonly handles: Handle[],
    private readonly views: (View | undefined)[],
    private readonly step: number,
  ) {
    this.corrections = new Float64Array(3 * handles.length);
  }

  /** Compares the frame just simulated with its view, and moves the knots of the next. */
  advance(twin: RunningTwin): void {
    if (this.handles.length === 0) return;
    const view = this.views[this.frame++];
    if (view && !isBlank(view)) this.correct(twin, view);
    this.handles.forEach(({ path }, i) => {
      const knot = path[this.frame - Math.round(path[0].time / this.step)] as Handle['path'][0] | undefined;
      if (knot) knot.offset = add(knot.offset, pointAt(this.corrections, i));
    });
  }

  /** One Gauss-Newton step. */
  private correct(twin: RunningTwin, view: View): void {
    const { corrections, space } = this;
    const loss = reprojectionPotential(view, 1 / (view.observations.length + (view.edges?.length ?? 0)));
    const responses = twin.system.handleResponses();
    const [term, at] = [this.points.term(loss), configurationOf(space, twin.state())];
    const [gradient, hessian] = [new Float64Array(responses.rows), zeros(responses.rows, responses.rows)];
    term.energy(at, gradient);
    term.addHessian(at, hessian, true);
    const [spring, damping] = [DEVIATION.correction, DEVIATION.change].map((share) => (share * space.radius) ** -2);
    const H = transposedMultiply(responses, multiply(hessian, responses));
    for (let i = 0; i < H.rows; i++) H.data[i * (H.rows + 1)] += spring + damping;
    const slope = addScaled(transposedTimes(responses, gradient), spring, corrections);
    addScaled(corrections, -1, solveSymmetricVector(H, slope));
  }
}
