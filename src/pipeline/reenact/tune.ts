import { clamp, mean } from '../../numerics/statistics.js';
import { scale } from '../../numerics/vec3.js';
import { POISSON_RANGE } from '../identify/defaults.js';
import type { Settled } from '../identify/physics.js';
import type { Stage, Staging, Take } from './stage.js';

/** One value of a staging, changed by a number of steps of about the size of its uncertainty. */
export interface Knob {
  turned(staging: Staging, steps: number): Staging;
  /** Which of the material's values it is, if any. */
  value?: keyof Settled;
  onlyUp?: boolean;
}

export const KNOBS = {
  /** The damping ratio stays as it is. */
  modulus: (factor: number): Knob => ({
    value: 'stiffness',
    turned: ({ material, damping, ...staging }, steps) => ({
      ...staging,
      material: { ...material, young: material.young * factor ** steps },
      damping: { ...damping, stiffness: damping.stiffness / Math.sqrt(factor ** steps) },
    }),
  }),
  damping: (factor: number): Knob => ({
    value: 'damping',
    turned: ({ damping, ...staging }, steps) => ({
      ...staging,
      damping: { ...damping, stiffness: damping.stiffness * factor ** steps },
    }),
  }),
  drag: (factor: number): Knob => ({
    turned: ({ damping, ...staging }, steps) => ({
      ...staging,
      damping: { ...damping, mass: damping.mass * factor ** steps },
    }),
  }),
  poisson: (change: number): Knob => ({
    value: 'poisson',
    turned: ({ material, ...staging }, steps) => ({
      ...staging,
      material: { ...material, poisson: clamp(material.poisson + change * steps, ...POISSON_RANGE) },
    }),
  }),
  friction: (factor: number): Knob => ({
    turned: ({ table, ...staging }, steps) => ({
      ...staging,
      table: table && { ...table, friction: table.friction * factor ** steps },
    }),
  }),
  /** Both at once, since how far friction bends a body depends on their ratio. */
  modulusAndFriction: (factor: number): Knob => ({
    turned: (staging, steps) => KNOBS.friction(factor).turned(KNOBS.modulus(factor).turned(staging, steps), steps),
  }),
  /** From fingertips to a palm, whose radius is `most`. A smaller grip might hold no vertex. */
  gripSize: (factor: number, most: number): Knob => ({
    onlyUp: true,
    turned: ({ grips, ...staging }, steps) => ({
      ...staging,
      grips: grips.map((grip) => ({ ...grip, radius: Math.min(most, grip.radius * factor ** steps) })),
    }),
  }),
  gravity: (factor: number): Knob => ({
    turned: (staging, steps) => ({ ...staging, gravity: scale(staging.gravity, factor ** steps) }),
  }),
};

export interface Tuned extends Take {
  staging: Staging;
  settled: Partial<Settled>;
}

/** A step must lower the error by this share, so that a value which the clip does not show stays at its default. */
const WORTHWHILE = 0.02;
const MOST_STEPS = 3;
/** The clip settles a value if its steps change the error by this share, on average. */
const SETTLING = 0.05;
/** Of the body's radius: well under a pixel. */
const TRIAL_TOLERANCE = 2e-4;

/** Fits a staging to the frames before `end`, by simulating them. */
export class Tuner {
  constructor(
    private readonly stage: Stage,
    private readonly end: number,
  ) {}

  try(staging: Staging): Tuned {
    return { ...this.stage.take(staging, { end: this.end, tolerance: TRIAL_TOLERANCE }), staging, settled: {} };
  }

  /** Turns each knob in turn, for as long as that helps. */
  tune(start: Tuned, knobs: Knob[]): Tuned {
    let best = start;
    const settled = { ...start.settled };
    for (const knob of knobs) {
      const before = best;
      const changes: number[] = [];
      for (const step of knob.onlyUp ? [1] : [1, -1]) {
        for (let taken = 0; taken < MOST_STEPS; taken++) {
          const trial = this.try(knob.turned(best.staging, step));
          if (trial.error < Infinity) changes.push(Math.abs(trial.error / best.error - 1));
          if (!(trial.error < (1 - WORTHWHILE) * best.error)) break;
          best = trial;
        }
        if (best !== before) break;
      }
      if (knob.value && mean(changes) > SETTLING) settled[knob.value] = true;
    }
    return { ...best, settled };
  }
}
