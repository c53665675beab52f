import { ElasticBody } from '../../src/fem/body.js';
import { FullSystem } from '../../src/fem/full-system.js';
import { patchWhere, type Patch } from '../../src/fem/loads.js';
import { Stepper } from '../../src/fem/stepper.js';
import type { Box, Volume } from '../../src/geometry/mesh.js';
import { range, sum } from '../../src/numerics/statistics.js';
import { distance, pointAt, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { ease } from './color.js';
import { UNIT } from './shape.js';

/** A force shared by mass over a ball, and fading toward its rim. `at` and `radius` are in model units. */
interface Push {
  at: Vec3;
  radius: number;
  newtons: Vec3;
}

/** Pushes that grow from `start` to `full`, and fade from `release` to `end`, all in seconds. */
interface Load {
  start: number;
  full: number;
  release: number;
  end: number;
  pushes: Push[];
}

export const STORY_SECONDS = 4;
/** Soft enough that the head rings slowly enough for 30 frames a second to follow. */
export const MATERIAL = { young: 10_000, poisson: 0.4, density: 1000 };
/** The base, which is stuck to the table. */
export const HOLD: Box = { min: [-1, -1, -1], max: [1, 0.003, 1] };
/** With implicit Euler's own, omega^2 h / 2 a second, this ends the ringing in about a second. */
const DAMPING = { mass: 1, stiffness: 0 };
const STEPS_PER_FRAME = 3;

const HEAD = { at: [20, 70, 0] as Vec3, radius: 26 };
const TAIL = { at: [-42, 43, 0] as Vec3, radius: 20 };

/** Squeezed from the sides, with a bow; bent back and let go; bent sideways, which is mostly in depth, and let go. */
const LOADS: Load[] = [
  {
    start: 0.2,
    full: 0.6,
    release: 0.7,
    end: 1.05,
    pushes: [
      { at: [-2, 27, 26], radius: 22, newtons: [0, 0, -3] },
      { at: [-2, 27, -26], radius: 22, newtons: [0, 0, 3] },
      { ...TAIL, newtons: [0.1, 0.12, 0] },
      { ...HEAD, newtons: [0.1, -0.12, 0] },
    ],
  },
  {
    start: 1,
    full: 1.55,
    release: 1.65,
    end: 1.83,
    pushes: [
      { ...HEAD, newtons: [-0.28, 0.05, 0] },
      { ...TAIL, newtons: [-0.12, -0.18, 0] },
    ],
  },
  {
    start: 2.4,
    full: 2.9,
    release: 2.95,
    end: 3.13,
    pushes: [
      { ...HEAD, newtons: [0, 0, 0.22] },
      { ...TAIL, newtons: [0, 0, -0.25] },
    ],
  },
];

/** The displacement of the volume's vertices at `frames` even times through the story, by full FEM. */
export function simulateStory(volume: Volume, frames: number): Float64Array[] {
  const body = new ElasticBody(volume, MATERIAL);
  const forces = LOADS.flatMap((load) =>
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
    (mass, vertex) => mass * ease(radius * UNIT, 0, distance(pointAt(volume.positions, vertex), scale(at, UNIT))),
  );
  const total = sum(weights);
  return { vertices: range(weights.length), shares: weights.map((weight) => weight / total) };
}
