import type { Vec3 } from '../numerics/vec3.js';
import { addScaled, difference } from '../numerics/vector.js';
import type { Timing } from './scene.js';

/**
 * An implicit step minimises |x - predicted|_M^2 / (2 h^2) + the potential energy + the damping's dissipation, with
 * the velocity (x - base) / h.
 */
export interface Inertia {
  h: number;
  base: Float64Array;
  predicted: Float64Array;
}

/** What a system is to be in equilibrium with. */
export interface Instant {
  time: number;
  /** When the step to this instant began. Undefined for a static solve. */
  since?: number;
  /** The share of the loads that acts. */
  share: number;
  /** Undefined for a static solve. */
  inertia?: Inertia;
}

/** A body under loads, full or reduced. */
export interface System {
  /** The state, as numbers of which the body's positions are a linear function. */
  readonly coordinates: Float64Array;
  /** The rate of change of the coordinates when the whole body moves at this velocity. */
  uniformMotion(velocity: Vec3): Float64Array;
  /** Returns false, and leaves the state as it was, if the solver does not converge. */
  solve(instant: Instant): boolean;
}

export class ConvergenceError extends Error {}

/** How often a failed step is halved before giving up. */
const MOST_HALVINGS = 6;

/** Moves a system through time by implicit Euler, or by BDF2, which damps far less at the same cost. */
export class Stepper {
  time: number = 0;
  velocity: Float64Array;
  private before?: { seconds: number; coordinates: Float64Array; velocity: Float64Array };

  constructor(
    private readonly system: System,
    private readonly integrator: Timing['integrator'],
    velocity: Vec3 = [0, 0, 0],
    /** Of the coordinates at the start, besides the uniform `velocity`. */
    rates?: Float64Array,
  ) {
    this.velocity = system.uniformMotion(velocity);
    if (rates) addScaled(this.velocity, 1, rates);
  }

  /** @throws ConvergenceError if even much smaller steps fail */
  step(seconds: number, halvings: number = 0): void {
    const coordinates = this.system.coordinates.slice();
    const inertia = this.inertiaOf(seconds, coordinates);
    if (this.system.solve({ time: this.time + seconds, since: this.time, share: 1, inertia })) {
      this.before = { seconds, coordinates, velocity: this.velocity };
      this.velocity = difference(this.system.coordinates, inertia.base).map((move) => move / inertia.h);
      this.time += seconds;
      return;
    }
    if (halvings === MOST_HALVINGS) {
      throw new ConvergenceError(
        `The simulation did not converge at ${this.time.toFixed(4)} s, even with steps of ${seconds.toPrecision(2)} s.`,
      );
    }
    this.step(seconds / 2, halvings + 1);
    this.step(seconds / 2, halvings + 1);
  }

  private inertiaOf(seconds: number, coordinates: Float64Array): Inertia {
    const { before, velocity } = this;
    // BDF2's coefficients hold for two steps of one length.
    if (this.integrator === 'euler' || before?.seconds !== seconds) {
      return { h: seconds, base: coordinates, predicted: addScaled(coordinates.slice(), seconds, velocity) };
    }
    const h = (2 * seconds) / 3;
    const base = coordinates.map((x, i) => (4 * x - before.coordinates[i]) / 3);
    return { h, base, predicted: base.map((x, i) => x + (h * (4 * velocity[i] - before.velocity[i])) / 3) };
  }
}

/**
 * Brings a system into static equilibrium, putting the loads on by parts if all at once fails.
 * @throws ConvergenceError
 */
export function settle(system: System): void {
  let increment = 1;
  for (let share = 0; share < 1;) {
    if (system.solve({ time: Infinity, share: share + increment })) share += increment;
    else if ((increment /= 2) < 2 ** -MOST_HALVINGS) {
      throw new ConvergenceError(`No equilibrium was found beyond ${Math.round(100 * share)}% of the loads.`);
    }
  }
}
