import { loadsOf } from '../fem/loads.js';
import { play } from '../fem/play.js';
import type { ReducedBody } from '../fem/reduced/body.js';
import type { ReducedSpace, ReducedState } from '../fem/reduced/space.js';
import { ReducedSystem } from '../fem/reduced/system.js';
import type { Scene } from '../fem/scene.js';
import type { Motion } from '../geometry/motion.js';
import { IDENTITY_POSE } from '../geometry/pose.js';
import { rowOf, transpose } from '../numerics/matrix.js';
import { range } from '../numerics/statistics.js';
import type { Vec3 } from '../numerics/vec3.js';
import { eased, framesAround, ratesAtFirst } from './filmed-start.js';
import type { ModelFrame } from './model.js';
import { Sag } from './sag.js';

export interface TwinSimulation {
  /** Numbered from 0, in the scene's time: at 0 and after each step, or the one equilibrium. */
  frames: ModelFrame[];
  /** For each frame, the newtons that each handle exerts on the body. Zero while it has no hold, as at time 0. */
  handleForces: Vec3[][];
}

export interface RunningTwin {
  system: ReducedSystem;
  /** Of the system's coordinates at time 0, if it starts from a filmed frame. */
  rates?: Float64Array;
  /** The present one. It is the system's, less the sag of a body that bears its weight. */
  state(): ReducedState;
}

export interface Watching {
  /** Hears of each frame, with the share that is done. It may change where the scene's handles go next. */
  onFrame?: (share: number, twin: RunningTwin) => void;
  /** Of each solve, as a share of the body's radius. */
  tolerance?: number;
}

/**
 * Takes a body through a scene, with the scene's material but its own density. It is cheap to repeat with one body.
 *
 * @param filmed the frames that the scene's `start` chooses from
 * @throws InputError if the scene misses the body or the film; ConvergenceError
 */
export function simulateTwin(
  body: ReducedBody,
  scene: Scene,
  filmed: ModelFrame[],
  { onFrame, tolerance }: Watching = {},
): TwinSimulation {
  const twin = startTwin(body, scene, filmed, tolerance);
  const frames: ModelFrame[] = [];
  const handleForces: Vec3[][] = [];
  const record = (time: number, share: number): void => {
    frames.push({ frame: frames.length, time, ...twin.state() });
    handleForces.push(twin.system.handleForces());
    onFrame?.(share, twin);
  };
  play(twin.system, scene, record, twin.rates);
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

/** A body at a scene's time 0. */
export function startTwin(body: ReducedBody, scene: Scene, filmed: ModelFrame[], tolerance?: number): RunningTwin {
  const loads = loadsOf(scene, body.volume.positions, body.masses);
  const twin = { ...body, material: { ...scene.material, density: body.material.density } };
  const frames = scene.start ? framesAround(filmed, scene.start.frame) : [];
  // A freed body has coordinates beyond the model's, which were 0 in the film.
  const states = (scene.start ? frames : [{ latent: [], pose: IDENTITY_POSE }]).map(
    ({ latent, pose }): ReducedState => ({
      latent: new Float64Array(body.space.latentSize).map((_, i) => latent[i] ?? 0),
      pose,
    }),
  );
  const start =
    frames.length > 1 ? eased(twin, loads, states[0], Math.abs(frames[1].time - frames[0].time)) : states[0];
  const sag = scene.bearsWeight ? new Sag(twin, loads, tolerance) : undefined;
  const sagged = (state: ReducedState): ReducedState => sag?.addedTo(state) ?? state;
  const system = new ReducedSystem(twin, sag?.shifted(loads) ?? loads, { start: sagged(start), tolerance });
  const rates =
    scene.start &&
    ratesAtFirst(
      frames.map(({ time }) => time),
      states.map((state) => system.coordinatesOf(sagged(state))),
    );
  return { system, rates, state: () => sag?.takenFrom(system.state) ?? system.state };
}
