import type { Warn } from '../../errors.js';
import type { ReducedState } from '../../fem/reduced/space.js';
import type { Model } from '../../fields/model.js';
import type { SceneInput } from '../../formats/scene-schema.js';
import { isFree } from '../../geometry/support.js';
import { leastBy, mean } from '../../numerics/statistics.js';
import { length } from '../../numerics/vec3.js';
import type { Physics, Settled, SupportKind } from '../identify/physics.js';
import { defineTask } from '../workers/task.js';
import { stageFree } from './free.js';
import { stageHeld, type Staged } from './held.js';
import { Stage, type Performance } from './stage.js';
import type { Setting } from './surroundings.js';

/** The clip acted out by simulation alone, and the material that does so. */
export interface ActedOut extends Pick<Model, 'material' | 'damping' | 'reenactment'> {
  kind: SupportKind;
  settled: Settled;
  scene: SceneInput;
}

/** A simulation of the clip's end, by physics that saw only its beginning. Distances are means, in working pixels. */
export interface Prediction {
  /** The frame that it starts from, counted from the clip's first. */
  start: number;
  /** Infinite if the simulation failed. */
  error: number;
  /** The error of staying as in that frame. */
  standingStill: number;
}

/** A long clip's staging is tuned on so many frames. */
const MOST_TUNED_FRAMES = 200;
const KNOWN_SHARE = 0.7;

/** The frames that a prediction may learn from. */
export function knownFrames(frameCount: number): number {
  return Math.max(1, Math.round(KNOWN_SHARE * frameCount));
}

interface Order {
  performance: Performance;
  physics: Physics;
  setting: Setting;
}

function stagingOf(stage: Stage, { physics, setting }: Order, count: number): Staged {
  const end = Math.min(count, MOST_TUNED_FRAMES);
  return isFree(physics.support) ? stageFree(stage, physics, setting, end) : stageHeld(stage, physics, end);
}

export function actOut(order: Order, warn: Warn): ActedOut {
  const stage = new Stage(order.performance);
  const count = stage.frames.length;
  const { staging, kind, settled } = stagingOf(stage, order, count);
  const { scene, frames, handleForces, error } = stage.take(staging, { end: count });
  const acted = { kind, settled, scene, material: staging.material, damping: { ...staging.damping, mass: 0 } };
  if (error === Infinity) {
    warn(
      'The simulation of filmed.json does not converge, so the clip is not acted out. Try more "substeps" in a copy of it.',
    );
    return acted;
  }
  const contacts = (scene.handles ?? []).map(({ at, radius, from = 0, until = (count - 1) * stage.step }, i) => ({
    ...{ at, radius, from, until },
    newtons: leastBy(
      handleForces.map((forces) => forces[i]),
      (force) => -length(force),
    ),
  }));
  return { ...acted, reenactment: { contacts, states: frames.map(({ latent, pose }) => ({ latent, pose })) } };
}

/**
 * Simulates the last frames from the state before them, given only how the contacts move. Undefined if no point is seen
 * in them. The order's physics must be that of the known frames, with the whole clip's touches.
 */
export const predictionTask = defineTask(
  import.meta.url,
  'predictionTask',
  () =>
    (order: Order): Prediction | undefined => {
      const stage = new Stage(order.performance);
      const count = stage.frames.length;
      const known = knownFrames(count);
      if (known < 2 || known === count) return undefined;
      const start = known - 1;
      const errorOf = (states: ReducedState[]): number => mean(stage.errorsOf(states, start, ['view', 'heldOutView']));
      const standingStill = errorOf(stage.frames.slice(start).map(() => stage.frames[start]));
      if (Number.isNaN(standingStill)) return undefined;
      // Steering would look at the frames that are to be predicted.
      const staging = { ...stagingOf(stage, order, known).staging, steered: false };
      const { frames, error } = stage.take(staging, { first: start, end: count, known });
      return { start, error: error < Infinity ? errorOf(frames) : Infinity, standingStill };
    },
);
