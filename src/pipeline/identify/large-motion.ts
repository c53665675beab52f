import type { BodyData } from '../../fem/body.js';
import { LinearBody } from '../../fem/linear-body.js';
import { Minimizer } from '../../fem/minimizer.js';
import { externalWork, pullToward } from '../../fem/potentials.js';
import { heldPoints, type Support } from '../../geometry/support.js';
import { addScaled, difference, norm } from '../../numerics/vector.js';

/** A displacement below this share of the body's size is as good as linear. */
const SMALL = 0.02;
/** The soft modes could buckle under a fixed force, so a spring as stiff as the next one keeps the shape in its place. */
const SOFT_MODES = 3;
/** Near buckling, a small error of shape is a large one in the soft modes, so their correction is kept to this share of it. */
const MOST_SOFT = 0.15;
const MOST_CORRECTION = 0.6;
/** Of the body's size. */
const TOLERANCE = 3e-4;
const MAX_ITERATIONS = 16;

/** A frame's displacement, and the forces that hold the body in it. */
export interface EstimatedShape {
  displacement: Float64Array;
  forces: Float64Array;
}

/** Gives what linear elasticity misses of a shape, from its equilibrium in the nonlinear material. */
export function correctorOf(solid: BodyData, support: Support): (shape: EstimatedShape) => Float64Array {
  const linear = new LinearBody(solid.volume, solid.material);
  linear.hold(support);
  const body = linear.elastic;
  const inertial = linear.inertialLoads(SOFT_MODES + 1);
  const soft = linear.modesOf(inertial.slice(0, SOFT_MODES));
  const spring = (linear.modesOf(inertial).frequencies.at(-1) as number) ** 2;
  const held = heldPoints(support, solid.volume.positions);
  const atRest = new Float64Array(3 * body.vertexCount);
  const minimizer = new Minimizer(body, held);
  minimizer.factor([body, pullToward(atRest, body.masses, spring)], atRest);
  return ({ displacement, forces }) => {
    if (displacement.every((move) => Math.abs(move) < SMALL * body.size)) return atRest;
    const u = displacement.map((move, i) => (held[Math.floor(i / 3)] ? 0 : move));
    const potentials = [body, externalWork(forces), pullToward(displacement, body.masses, spring)];
    minimizer.minimize(potentials, u, {
      tolerance: TOLERANCE * body.size,
      maxIterations: MAX_ITERATIONS,
      keepFactor: true,
    });
    const whole = linear.respond(linear.nonlinearLoad(u));
    const stiffPart = linear.without(soft, whole);
    const within = (part: Float64Array, share: number): Float64Array => {
      const factor = Math.min(1, (share * norm(u)) / norm(part));
      return part.map((move) => factor * move || 0);
    };
    return addScaled(within(stiffPart, MOST_CORRECTION), 1, within(difference(whole, stiffPart), MOST_SOFT));
  };
}
