import { loadsOf } from '../fem/loads.js';
import { play } from '../fem/play.js';
import type { ReducedBody } from '../fem/reduced/body.js';
import type { ReducedSpace, ReducedState } from '../fem/reduced/space.js';
import { ReducedSystem } from '../fem/reduced/system.js';
import type { Scene } from '../fem/scene.js';
import type { Motion } from '../geometry/motion.js';
import { rowOf, transpose } from '../numerics/matrix.js';
import { range } from '../numerics/statistics.js';
import type { Vec3 } from '../numerics/vec3.js';
import { eased, framesAround, ratesAtFirst } from './filmed-start.js';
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

/** The motion of some points in simulated frames, whose codes belong to the body's space and not the model's. */
export function simulatedMotion(space: ReducedSpace, frames: ModelFrame[], rest: Float64Array): Motion {
  const columns = transpose(space.basisAt(rest));
  return {
    rest,
    shapes: range(columns.rows).map((column) => Float32Array.from(rowOf(columns, column))),
    frames: frames.map(({ time, latent, pose }) => ({ time, pose, weights: space.decode(latent) })),
  };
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
  // A freed body has coordinates beyond the model's, which were 0 in the film.
  const states = frames.map(({ latent, pose }): ReducedState => ({
    latent: new Float64Array(body.space.latentSize).map((_, i) => latent[i] ?? 0),
    pose,
  }));
  const start =
    frames.length > 1 ? eased(twin, loads, states[0], Math.abs(frames[1].time - frames[0].time)) : states[0];
  const system = new ReducedSystem(twin, loads, { start });
  const rates = ratesAtFirst(
    frames.map(({ time }) => time),
    states.map((state) => system.coordinatesOf(state)),
  );
  return { system, rates };
}
