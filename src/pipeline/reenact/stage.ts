import type { BodyData } from '../../fem/body.js';
import { patchAround } from '../../fem/loads.js';
import type { Material } from '../../fem/neo-hookean.js';
import { reduceWithRule, type ReducedBody } from '../../fem/reduced/body.js';
import type { CubatureRule } from '../../fem/reduced/elasticity.js';
import { configurationOf } from '../../fem/reduced/newton.js';
import type { ReducedState } from '../../fem/reduced/space.js';
import { ReducedPoints } from '../../fem/reduced/terms.js';
import type { Damping, Grip } from '../../fem/scene.js';
import { ConvergenceError } from '../../fem/stepper.js';
import { reducedSpaceOf, type ModelFrame, type Decoder } from '../../fields/model.js';
import { pixelErrors } from '../../fields/reprojection.js';
import { simulatedMotion, simulateTwin, type RunningTwin, type TwinSimulation } from '../../fields/twin-simulation.js';
import type { View } from '../../fields/view.js';
import { SCENE_SCHEMA, SCENE_VERSION, sceneOf, type SceneInput } from '../../formats/scene-schema.js';
import { positionsAt, type Motion } from '../../geometry/motion.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { selectPoints } from '../../geometry/sampling.js';
import type { HalfSpace } from '../../geometry/support.js';
import { quadraticForm } from '../../numerics/matrix.js';
import { leastBy, mean, range } from '../../numerics/statistics.js';
import { type Vec3 } from '../../numerics/vec3.js';
import { difference } from '../../numerics/vector.js';
import type { Views } from '../lift/views.js';
import { Steering } from './steering.js';

/** A trained model and the clip that it is to act out. */
export interface Performance {
  networks: Decoder;
  cubature: CubatureRule;
  solid: BodyData;
  /** The replay, with one frame for each of the clip's. */
  frames: ModelFrame[];
  views: Views;
}

/** All that a scene needs besides how its handles move, which the replay gives. */
export interface Staging {
  material: Material;
  damping: Damping;
  gravity: Vec3;
  bearsWeight?: boolean;
  table?: { plane: HalfSpace; friction: number };
  /** In seconds from the clip's first frame. */
  grips: Grip[];
  /** The longest substep, in seconds. */
  substep: number;
  /** Whether the hands pinch, so that what they hold cannot turn. */
  firm?: boolean;
  /** Whether the hands' paths are corrected by the tracks. */
  steered?: boolean;
}

export interface Take extends TwinSimulation {
  /** What was simulated. It names no material and no hold: those are the model's. */
  scene: SceneInput;
  /** The mean distance from the tracks that may be fitted, in working pixels. Infinite if the simulation failed. */
  error: number;
}

export interface Shot {
  /** The frames from `first` up to `end` are simulated. */
  first?: number;
  end: number;
  /** The frames of the replay that the start may be taken from. */
  known?: number;
  /** Of each solve, as a share of the body's radius. */
  tolerance?: number;
}

/** Simulates a model under one staging after another, and measures each against the clip. */
export class Stage {
  readonly body: ReducedBody;
  readonly frames: ModelFrame[];
  readonly views: Views;
  /** Between frames, on average, in seconds. */
  readonly step: number;
  private readonly replay: Motion;
  private readonly points: ReducedPoints;
  private readonly viewOf: Map<number, View>;

  constructor({ networks, cubature, solid, frames, views }: Performance) {
    this.views = views;
    this.body = reduceWithRule(reducedSpaceOf(networks), solid.volume, solid.material, cubature);
    this.frames = frames;
    this.step = (frames[frames.length - 1].time - frames[0].time) / (frames.length - 1);
    this.replay = simulatedMotion(this.body.space, frames, solid.volume.positions);
    this.points = new ReducedPoints(this.body.space, views.points);
    this.viewOf = new Map(views.frames.map(({ index, view }) => [index, view]));
  }

  /** Where the mesh's vertices are in a frame of the replay. */
  shapeAt(index: number): Float64Array {
    return positionsAt(this.replay, index);
  }

  private sceneFile(
    { damping, gravity, bearsWeight, table, grips, firm, substep }: Staging,
    first: number,
    end: number,
  ): SceneInput {
    const { step, frames } = this;
    const clock = (seconds: number): number => this.frameAt(seconds) * step - first * step;
    const handles = grips
      .filter(({ from, until }) => this.frameAt(until) > first && this.frameAt(from) < end - 1)
      .map((grip) => {
        const held = range(Math.min(end, this.frameAt(grip.until) + 1)).slice(Math.max(first, this.frameAt(grip.from)));
        const offsets = this.pathOf(grip);
        const path = held.map((index) => ({ time: (index - first) * step, offset: offsets[index] }));
        // The allowance keeps rounding from letting go a substep early.
        const until = grip.until < Infinity && { until: clock(grip.until) + Math.min(step, substep) / 4 };
        return { at: grip.at, radius: grip.radius, from: path[0].time, ...until, turns: !firm, path };
      });
    return {
      version: SCENE_VERSION,
      start: { frame: frames[first].frame },
      duration: (end - 1 - first) * step,
      step,
      substeps: Math.ceil(step / substep - 0.05),
      gravity,
      ...(bearsWeight && { bearsWeight }),
      ...(damping.mass > 0 && { damping }),
      colliders: table ? [table] : [],
      handles,
    };
  }

  take(staging: Staging, { first = 0, end, known = this.frames.length, tolerance }: Shot): Take {
    const { body, points } = this;
    const file = this.sceneFile(staging, first, end);
    const defaults = { material: staging.material, damping: staging.damping, hold: body.space.support };
    const scene = sceneOf(SCENE_SCHEMA.parse(file), defaults, 'The filmed scene', {});
    const views = range(end - first).map((i) => this.viewOf.get(first + i));
    const steering = staging.steered ? new Steering(body.space, points, scene.handles, views, this.step) : undefined;
    const onFrame = (_: number, twin: RunningTwin): void => steering?.advance(twin);
    try {
      const simulation = simulateTwin(body, scene, this.frames.slice(0, known), { onFrame, tolerance });
      const errors = this.errorsOf(simulation.frames, first, ['view']);
      const handles = file.handles?.map((handle, i) => ({ ...handle, path: scene.handles[i].path }));
      return { ...simulation, scene: { ...file, handles }, error: errors.length > 0 ? mean(errors) || Infinity : 0 };
    } catch (error) {
      if (error instanceof ConvergenceError) return { frames: [], handleForces: [], scene: file, error: Infinity };
      throw error;
    }
  }

  /** The pixel error of each sighting, for states of the frames from `first` on. That frame itself is left out. */
  errorsOf(states: ReducedState[], first: number, parts: ('view' | 'heldOutView')[]): number[] {
    return this.views.frames
      .filter(({ index }) => index > first && index < first + states.length)
      .flatMap((frame) => {
        const positions = this.points.positions(configurationOf(this.body.space, states[frame.index - first]));
        return parts.flatMap((part) => pixelErrors(frame[part], positions));
      });
  }

  /** The root-mean-square displacement of each state, besides its pose. */
  deformationsOf(states: ReducedState[]): number[] {
    const { space, metric } = this.body;
    return states.map(({ latent }) => Math.sqrt(quadraticForm(metric, space.decode(latent))));
  }

  /** The nearest frame to a time since the first. */
  frameAt(seconds: number): number {
    const { frames } = this;
    return leastBy(range(frames.length), (index) =>
      Math.abs(frames[index].time - frames[0].time - Math.min(seconds, frames.length * this.step)),
    );
  }

  /** The mean displacement of what a grip holds, in each frame. */
  private pathOf({ at, radius }: Grip): Vec3[] {
    const { space, volume, masses } = this.body;
    const { vertices, shares } = patchAround(volume.positions, masses, at, radius);
    const rest = selectPoints(volume.positions, vertices);
    const motion = simulatedMotion(space, this.frames, rest);
    return this.frames.map((_, index) =>
      centroidOf(difference(positionsAt(motion, index), rest), Float64Array.from(shares)),
    );
  }
}
