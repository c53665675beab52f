import { lowestAlong } from '../../geometry/resting-planes.js';
import { distanceToSupport, isFree } from '../../geometry/support.js';
import { sum } from '../../numerics/statistics.js';
import { add, dot, length, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { patchWhere, type Loads } from '../loads.js';
import { obstacleOf } from '../obstacles.js';
import type { PointPotential } from '../point-potential.js';
import type { Damping } from '../scene.js';
import { Stepper } from '../stepper.js';
import type { ReducedBody } from './body.js';
import { meanSquare } from './moments.js';
import { configurationOf } from './newton.js';
import type { ReducedState, Term } from './space.js';
import { ReducedSystem } from './system.js';
import { ReducedPoints } from './terms.js';

/** What can be changed while the body moves. */
export interface Conditions {
  gravity: boolean;
  /** A plane under the body's lowest point at rest. */
  floor: boolean;
  /** Whether the model's support stays in place. A model without one is tied to its place by a soft spring. */
  held: boolean;
  /** Factors on the model's own Young's modulus and damping ratio. */
  stiffness: number;
  damping: number;
}

/** In radii. It is far below a pixel, and takes fewer iterations than a recorded simulation's. */
const TOLERANCE = 1e-4;
const GRAVITY = 9.81;
const FLOOR_FRICTION = 0.6;
/** In 1/s. Without it, a free body that is let go would spin or drift for ever. */
const AIR_DRAG = { falling: 0.5, floating: 3, tied: 10 };
/** How fast a tied body swings, in radians a second: slowly enough to be seen. */
const TIE_FREQUENCY = 18;
/** The hand's spring, in units of Young's modulus times the radius, and the most that it stretches, in radii. */
const GRIP_STIFFNESS = 0.6;
const GRIP_STRETCH = 0.15;
/** However soft the body is, the hand can lift this many times its weight. */
const GRIP_WEIGHTS = 4;
/** In radii: how far a point of a held body is led from its place. Much further, the model has seen nothing like it. */
const REACH = 0.6;
/** A body is still once its speed, in radii a second, has stayed below this for so many seconds. */
const STILL = { speed: 0.01, seconds: 0.3 };

/** A reduced body that is dragged by hand, one time step after another. */
export class Playground {
  private system: ReducedSystem;
  private stepper: Stepper;
  private readonly terms: Term[] = [];
  private grip?: { rest: Vec3; point: ReducedPoints; target: Vec3 };
  private stillSeconds: number = 0;

  /** @param up a unit vector against gravity */
  constructor(
    private readonly body: ReducedBody,
    private readonly damping: Damping,
    private readonly up: Vec3,
    private conditions: Conditions,
  ) {
    this.system = this.systemFrom(undefined);
    this.stepper = new Stepper(this.system, 'bdf2');
  }

  get state(): ReducedState {
    return this.system.state;
  }

  /** Whether further steps would change nothing. */
  get isStill(): boolean {
    return this.stillSeconds >= STILL.seconds;
  }

  /** The motion carries on, unless the body is put back on its support or a floor appears through it. */
  change(conditions: Conditions): void {
    const before = this.conditions;
    this.conditions = conditions;
    if ((conditions.held && !before.held) || (conditions.floor && !before.floor)) return this.reset();
    const { velocity } = this.stepper;
    this.restart(this.state);
    this.stepper.velocity = velocity;
  }

  reset(): void {
    this.release();
    this.restart(undefined);
  }

  /** Takes hold of the material point with this rest position. */
  grab(rest: Vec3): void {
    const point = new ReducedPoints(this.body.space, Float64Array.from(rest));
    this.grip = { rest, point, target: this.positionOf(point) };
    this.stillSeconds = 0;
  }

  dragTo(target: Vec3): void {
    if (!this.grip) return;
    this.grip.target = this.conditions.held ? within(target, this.grip.rest, REACH * this.body.space.radius) : target;
    this.stillSeconds = 0;
  }

  release(): void {
    this.grip = undefined;
    this.stillSeconds = 0;
  }

  /** @throws ConvergenceError */
  step(seconds: number): void {
    const { body, grip } = this;
    const { radius } = body.space;
    this.terms.length = 0;
    if (grip) {
      const stretch = GRIP_STRETCH * radius;
      const stiffness = Math.max(
        GRIP_STIFFNESS * this.conditions.stiffness * body.material.young * radius,
        (GRIP_WEIGHTS * GRAVITY * sum(body.masses)) / stretch,
      );
      // An anchor near the point bounds the force, wherever the pointer jumps.
      const anchor = within(grip.target, this.positionOf(grip.point), stretch);
      this.terms.push(grip.point.term(springTo(anchor, stiffness)));
    }
    this.stepper.step(seconds);
    const speed = Math.sqrt(
      Math.abs(meanSquare(body.moments, this.stepper.velocity.subarray(0, 3 * body.moments.rows))),
    );
    this.stillSeconds = speed < STILL.speed * radius ? this.stillSeconds + seconds : 0;
  }

  private positionOf(point: ReducedPoints): Vec3 {
    return pointAt(point.positions(configurationOf(this.body.space, this.state)), 0);
  }

  private restart(start: ReducedState | undefined): void {
    this.system = this.systemFrom(start);
    this.stepper = new Stepper(this.system, 'bdf2');
    this.stillSeconds = 0;
  }

  private systemFrom(start: ReducedState | undefined): ReducedSystem {
    const { body, conditions, up } = this;
    const isTied = conditions.held && isFree(body.space.support);
    const isHeld = conditions.held && !isTied;
    const { positions } = body.volume;
    const drag = isHeld ? 0 : AIR_DRAG[isTied ? 'tied' : conditions.gravity ? 'falling' : 'floating'];
    // A mode's damping ratio is mass / (2 w) + stiffness w / 2, and w goes as the root of the modulus.
    const pace = Math.sqrt(conditions.stiffness);
    const floor = { point: scale(up, lowestAlong(up, positions)), normal: up };
    const loads: Loads = {
      gravity: scale(up, conditions.gravity ? -GRAVITY : 0),
      damping: {
        mass: conditions.damping * this.damping.mass * pace + drag,
        stiffness: (conditions.damping * this.damping.stiffness) / pace,
      },
      held: patchWhere(positions, body.masses, (point) => isHeld && distanceToSupport(body.space.support, point) === 0),
      forces: [],
      handles: isTied ? [this.tie()] : [],
      obstacles: conditions.floor ? [obstacleOf({ plane: floor, friction: FLOOR_FRICTION })] : [],
    };
    const material = { ...body.material, young: conditions.stiffness * body.material.young };
    return new ReducedSystem({ ...body, material }, loads, { start, terms: this.terms, tolerance: TOLERANCE });
  }

  private tie(): Loads['handles'][number] {
    const { volume, masses } = this.body;
    return {
      patch: patchWhere(volume.positions, masses, () => true),
      at: () => [0, 0, 0],
      stiffness: sum(masses) * TIE_FREQUENCY ** 2,
    };
  }
}

/** The nearest point to `point` that is at most `radius` from `center`. */
function within(point: Vec3, center: Vec3, radius: number): Vec3 {
  const offset = subtract(point, center);
  return add(center, scale(offset, Math.min(1, radius / length(offset))));
}

/** stiffness/2 |x - anchor|^2, for one point. */
function springTo(anchor: Vec3, stiffness: number): PointPotential {
  return {
    energy(position: Float64Array, gradient: Float64Array): number {
      const offset = subtract(pointAt(position, 0), anchor);
      offset.forEach((component, axis) => (gradient[axis] += stiffness * component));
      return (stiffness * dot(offset, offset)) / 2;
    },
    hessianBlocks: (_, addBlock) => addBlock(0, Float64Array.of(stiffness, 0, 0, 0, stiffness, 0, 0, 0, stiffness)),
  };
}
