import { loadsOf } from '../fem/loads.js';
import { play } from '../fem/play.js';
import type { ReducedBody } from '../fem/reduced/body.js';
import type { ReducedState } from '../fem/reduced/space.js';
import { ReducedSystem } from '../fem/reduced/system.js';
import type { Scene } from '../fem/scene.js';
import type { Vec3 } from '../numerics/vec3.js';
import { framesAround, ratesAtFirst } from './filmed-start.js';
import type { ModelFrame } from './model.js';

export interface TwinSimulation {
  /** Numbered from 0, in the scene's time: at 0 and after each step, or the one equilibrium. */
  frames: ModelFrame[];
  /** For each frame, the newtons that each handle exerts on the body. Zero while it has no hold, as at time 0. */
  handleForces: Vec3[][];
}

/**
 * Takes a body through a scene, with the scene's material but its own density. It is cheap to repeat with one body.
 *
 * @param filmed the frames that the scene's `start` chooses from
 * @param onStep hears of the share that is done
 * @throws InputError if the scene misses the body or the film; ConvergenceError
 */
export function simulateTwin(
  body: ReducedBody,
  scene: Scene,
  filmed: ModelFrame[],
  onStep?: (share: number) => void,
): TwinSimulation {
  const { system, rates } = startTwin(body, scene, filmed);
  const frames: ModelFrame[] = [];
  const handleForces: Vec3[][] = [];
  const record = (time: number, share: number): void => {
    frames.push({ frame: frames.length, time, ...system.state });
    handleForces.push(system.handleForces());
    onStep?.(share);
  };
  play(system, scene, record, rates);
  return { frames, handleForces };
}

/** The system at a scene's time 0, and the rates of its coordinates if it starts from a filmed frame. */
export function startTwin(
  body: ReducedBody,
  scene: Scene,
  filmed: ModelFrame[],
): { system: ReducedSystem; rates?: Float64Array } {
  const loads = loadsOf(scene, body.volume.positions, body.masses);
  const twin = { ...body, material: { ...scene.material, density: body.material.density } };
  if (!scene.start) return { system: new ReducedSystem(twin, loads) };
  const frames = framesAround(filmed, scene.start.frame);
  const states = frames.map(({ latent, pose }): ReducedState => ({ latent, pose }));
  const system = new ReducedSystem(twin, loads, { start: states[0] });
  const rates = ratesAtFirst(
    frames.map(({ time }) => time),
    states.map((state) => system.coordinatesOf(state)),
  );
  return { system, rates };
}
