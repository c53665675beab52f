import type { BodyData } from '../../fem/body.js';
import { LinearBody } from '../../fem/linear-body.js';
import { Minimizer } from '../../fem/minimizer.js';
import { externalWork, pullToward } from '../../fem/potentials.js';
import { heldPoints, type Support } from '../../geometry/support.js';
import { defineTask } from '../workers/task.js';

/** A displacement below this share of the body's size is as good as linear. */
const SMALL = 0.02;
/** The spring to the estimated shape is as stiff as this mode. The lower ones could buckle under a fixed force. */
const ANCHORING_MODE = 3;
/** Of the body's size. */
const TOLERANCE = 3e-4;
const MAX_ITERATIONS = 12;

/** A frame's linear displacement with its last correction added, and the forces that hold it, on the coarse mesh. */
export interface EstimatedShape {
  displacement: Float64Array;
  forces: Float64Array;
}

/** Gives what linear elasticity misses of each shape, from its equilibrium in the nonlinear material. */
export const correctionTask = defineTask(
  import.meta.url,
  'correctionTask',
  ({ solid, support }: { solid: BodyData; support: Support }) => {
    const linear = new LinearBody(solid.volume, solid.material);
    linear.hold(support);
    const body = linear.elastic;
    const spring = (linear.modesOf(linear.inertialLoads(ANCHORING_MODE + 1)).frequencies.at(-1) as number) ** 2;
    const held = heldPoints(support, solid.volume.positions);
    const atRest = new Float64Array(3 * body.vertexCount);
    const minimizer = new Minimizer(body, held);
    minimizer.factor([body, pullToward(atRest, body.masses, spring)], atRest);
    return ({ displacement, forces }: EstimatedShape): Float64Array => {
      if (displacement.every((move) => Math.abs(move) < SMALL * body.size)) return atRest;
      const u = displacement.map((move, i) => (held[Math.floor(i / 3)] ? 0 : move));
      const potentials = [body, externalWork(forces), pullToward(displacement, body.masses, spring)];
      minimizer.minimize(potentials, u, {
        tolerance: TOLERANCE * body.size,
        maxIterations: MAX_ITERATIONS,
        keepFactor: true,
      });
      return linear.respond(linear.nonlinearLoad(u));
    };
  },
);
