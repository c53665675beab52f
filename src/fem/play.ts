import type { Scene } from './scene.js';
import { settle, Stepper, type System } from './stepper.js';

/**
 * Takes a system through a scene. `record` is called once for a static scene; otherwise at time 0 and after each step.
 * @param rates of the system's coordinates at the start, besides the scene's velocity
 * @throws ConvergenceError
 */
export function play(
  system: System,
  { timing, velocity }: Scene,
  record: (time: number, share: number) => void,
  rates?: Float64Array,
): void {
  if (!timing) {
    settle(system);
    record(0, 1);
    return;
  }
  const { duration, step, substeps, integrator } = timing;
  const stepper = new Stepper(system, integrator, velocity, rates);
  const steps = Math.round(duration / step);
  record(0, 0);
  for (let frame = 1; frame <= steps; frame++) {
    for (let substep = 0; substep < substeps; substep++) stepper.step(step / substeps);
    record(frame * step, frame / steps);
  }
}
