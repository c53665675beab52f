import type { Loads } from '../fem/loads.js';
import { BodyParts } from '../fem/reduced/body-parts.js';
import type { ReducedBody } from '../fem/reduced/body.js';
import { meanDisplacement, meanSquare } from '../fem/reduced/moments.js';
import type { ReducedState } from '../fem/reduced/space.js';
import { ReducedSystem } from '../fem/reduced/system.js';
import { ConvergenceError } from '../fem/stepper.js';
import { composePoses, invertPose } from '../geometry/pose.js';
import { add } from '../numerics/vec3.js';
import { addScaled, difference } from '../numerics/vector.js';

/** A body is at rest once a step of this many seconds from standstill moves it less than this share of its radius. */
const RESTING = { step: 0.05, move: 2e-3, mostSteps: 60 };

/**
 * What gravity does to a body's rest shape. An object that is filmed at rest has sagged already, so to first order it
 * moves as the sagged model does, less this.
 */
export class Sag {
  private readonly state: ReducedState;
  /** Of the coefficients of `moments.ts`. */
  private readonly change: Float64Array;

  /** @throws ConvergenceError if nothing bears the body */
  constructor(
    private readonly body: ReducedBody,
    loads: Loads,
    tolerance?: number,
  ) {
    const system = new ReducedSystem(
      body,
      { ...loads, forces: [], handles: [], damping: { mass: 0, stiffness: 0 } },
      { tolerance },
    );
    const rest = system.coordinates.slice();
    bringToRest(system, body);
    this.state = system.state;
    this.change = changeSince(rest, system, body);
  }

  addedTo({ latent, pose }: ReducedState): ReducedState {
    return { latent: addScaled(latent.slice(), 1, this.state.latent), pose: composePoses(pose, this.state.pose) };
  }

  takenFrom({ latent, pose }: ReducedState): ReducedState {
    return { latent: difference(latent, this.state.latent), pose: composePoses(pose, invertPose(this.state.pose)) };
  }

  /** The same loads, with each handle's offsets measured from where its part has sagged to. */
  shifted(loads: Loads): Loads {
    const handles = loads.handles.map((handle): Loads['handles'][0] => {
      const sunk = meanDisplacement(BodyParts.of(this.body).moments(handle.patch), this.change);
      return {
        ...handle,
        at: (time) => {
          const offset = handle.at(time);
          return offset && add(offset, sunk);
        },
      };
    });
    return { ...loads, handles };
  }
}

/** Each step sets out from standstill, so the body neither bounces nor slides as it would in a frictionless static solve. */
function bringToRest(system: ReducedSystem, body: ReducedBody): void {
  let h = RESTING.step;
  for (let step = 0; step < RESTING.mostSteps; step++) {
    const base = system.coordinates.slice();
    const isSolved = system.solve({ time: 0, share: 1, inertia: { h, base, predicted: base } });
    const moved = Math.sqrt(meanSquare(body.moments, changeSince(base, system, body)));
    if (isSolved && h === RESTING.step && moved < RESTING.move * body.space.radius) return;
    h = isSolved ? Math.min(RESTING.step, 2 * h) : h / 2;
  }
  throw new ConvergenceError(
    'The scene says "bearsWeight", but the rest shape does not come to rest under its gravity. Hold it or put a collider under it, or leave "bearsWeight" out.',
  );
}

function changeSince(before: Float64Array, { coordinates }: ReducedSystem, { moments }: ReducedBody): Float64Array {
  return difference(coordinates, before).subarray(0, 3 * moments.rows);
}
