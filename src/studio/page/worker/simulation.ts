import { Playground, type Conditions } from '../../../fem/reduced/playground.js';
import type { ReducedSpace } from '../../../fem/reduced/space.js';
import { ConvergenceError } from '../../../fem/stepper.js';
import { twinBodyOf } from '../../../fields/twin-body.js';
import { applyPose } from '../../../geometry/pose.js';
import { distance } from '../../../numerics/vec3.js';
import { STEP_SECONDS, type Command, type Tick } from './protocol.js';

/** In radii: a body this far from its place is out of sight. */
const LOST = 30;

/** Steps a toy in time with the clock, or slower if it cannot keep up, and sleeps while the toy is still. */
export class Simulation {
  private readonly space: ReducedSpace;
  private readonly playground: Playground;
  private time: number = 0;
  /** When the next step is due, in the clock's milliseconds. */
  private due: number = 0;
  /** Kept for the next step: a slider sends changes faster than the solver can be rebuilt for them. */
  private conditions?: Conditions;
  private running: boolean = false;
  private paused: boolean = false;

  constructor(
    { toy: { model, volume }, up, conditions }: Extract<Command, { kind: 'start' }>,
    private readonly tell: (tick: Tick) => void,
  ) {
    const body = twinBodyOf(model, volume);
    this.space = body.space;
    this.playground = new Playground(body, model.damping, up, conditions);
    tell({ kind: 'ready' });
    this.wake();
  }

  obey(command: Command): void {
    const { playground } = this;
    if (command.kind === 'change') this.conditions = command.conditions;
    else if (command.kind === 'grab') playground.grab(command.rest);
    else if (command.kind === 'drag') playground.dragTo(command.target);
    else if (command.kind === 'release') playground.release();
    else if (command.kind === 'reset') playground.reset();
    else this.paused = command.kind === 'pause';
    this.wake();
  }

  private wake(): void {
    if (this.running || this.paused || (this.playground.isStill && !this.conditions)) return;
    this.running = true;
    // A late step is not made up for, or one slow moment would be followed by a rush.
    const now = performance.now();
    this.due = Math.max(now, this.due + 1000 * STEP_SECONDS);
    setTimeout(() => {
      this.running = false;
      this.step();
      this.wake();
    }, this.due - now);
  }

  private step(): void {
    const { playground, space } = this;
    if (this.conditions) playground.change(this.conditions);
    this.conditions = undefined;
    const start = performance.now();
    try {
      playground.step(STEP_SECONDS);
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      this.putBack('That was too much for the solver, so the toy was put back.');
    }
    if (distance(applyPose(playground.state.pose, space.center), space.center) > LOST * space.radius)
      this.putBack('The toy went out of sight, and was put back.');
    const { latent, pose } = playground.state;
    this.time += STEP_SECONDS;
    this.tell({
      kind: 'frame',
      frame: { time: this.time, weights: space.decode(latent), pose },
      still: playground.isStill,
      milliseconds: performance.now() - start,
    });
  }

  private putBack(reason: string): void {
    this.playground.reset();
    this.tell({ kind: 'reset', reason });
  }
}
