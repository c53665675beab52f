import { ElasticBody, type BodyData } from '../../src/fem/body.js';
import { FullSystem } from '../../src/fem/full-system.js';
import { patchWhere, type Patch } from '../../src/fem/loads.js';
import { Stepper } from '../../src/fem/stepper.js';
import type { Box } from '../../src/geometry/mesh.js';
import { range, sum } from '../../src/numerics/statistics.js';
import { distance, pointAt, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { ease } from './color.js';

/** A force shared by mass over a ball, and fading toward its rim. */
export interface Push {
  at: Vec3;
  radius: number;
  newtons: Vec3;
}

/** Pushes that grow from `start` to `full`, and fade from `release` to `end`, all in seconds. */
export interface Load {
  start: number;
  full: number;
  release: number;
  end: number;
  pushes: Push[];
}

export const STORY_SECONDS = 4;
/** The base, which is stuck to the table. */
export const HOLD: Box = { min: [-1, -1, -1], max: [1, 0.003, 1] };
/** With implicit Euler's own, omega^2 h / 2 a second, this ends the ringing in about a second. */
const DAMPING = { mass: 1, stiffness: 0 };
const STEPS_PER_FRAME = 3;

/** A slow push; one that ends at once, so that the toy swings freely; and another slow one, in the last 30%. */
export function fingerStory(first: Push, flick: Push, last: Push): Load[] {
  return [
    { start: 0.3, full: 0.65, release: 0.7, end: 1, pushes: [first] },
    { start: 1.45, full: 1.85, release: 1.9, end: 1.96, pushes: [flick] },
    { start: 2.95, full: 3.35, release: 3.45, end: 3.8, pushes: [last] },
  ];
}

/** The displacement of the volume's vertices at `frames` even times through the story, by full FEM. */
export function simulateStory({ volume, material }: BodyData, loads: Load[], frames: number): Float64Array[] {
  const body = new ElasticBody(volume, material);
  const forces = loads.flatMap((load) =>
    load.pushes.map((push) => ({
      patch: patchOf(body, push),
      at: (time: number) => scale(push.newtons, strengthAt(load, time)),
    })),
  );
  const held = patchWhere(volume.positions, body.masses, ([, y]) => y <= HOLD.max[1]);
  const system = new FullSystem(body, {
    gravity: [0, 0, 0],
    damping: DAMPING,
    held,
    forces,
    handles: [],
    obstacles: [],
  });
  const stepper = new Stepper(system, 'euler');

  const displacements = [system.coordinates.slice()];
  while (displacements.length < frames) {
    for (let step = 0; step < STEPS_PER_FRAME; step++) stepper.step(STORY_SECONDS / (frames * STEPS_PER_FRAME));
    displacements.push(system.coordinates.slice());
  }
  return displacements;
}

function strengthAt({ start, full, release, end }: Load, time: number): number {
  return ease(start, full, time) * ease(end, release, time);
}

/** A push fades toward its rim, so that it leaves no crease. */
function patchOf({ volume, masses }: ElasticBody, { at, radius }: Push): Patch {
  const weights = [...masses].map(
    (mass, vertex) => mass * ease(radius, 0, distance(pointAt(volume.positions, vertex), at)),
  );
  const total = sum(weights);
  return { vertices: range(weights.length), shares: weights.map((weight) => weight / total) };
}
