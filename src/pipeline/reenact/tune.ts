import type { Damping } from '../../fem/scene.js';
import { clamp, mean } from '../../numerics/statistics.js';
import { scale } from '../../numerics/vec3.js';
import { POISSON_RANGE } from '../identify/defaults.js';
import type { Staging } from './stage.js';

/** One value of a staging that can be changed, by a step of about the size of its uncertainty. */
export type Knob = (staging: Staging, step: number) => Staging;

export const KNOBS = {
  /** The damping ratio stays as it is. */
  modulus:
    (factor: number): Knob =>
    ({ material, damping, ...staging }, step) => ({
      ...staging,
      material: { ...material, young: material.young * factor ** step },
      damping: { ...damping, stiffness: damping.stiffness / Math.sqrt(factor ** step) },
    }),
  damping:
    (part: keyof Damping, factor: number): Knob =>
    (staging, step) => ({
      ...staging,
      damping: { ...staging.damping, [part]: staging.damping[part] * factor ** step },
    }),
  friction:
    (factor: number): Knob =>
    ({ table, ...staging }, step) => ({
      ...staging,
      table: table && { ...table, friction: table.friction * factor ** step },
    }),
  gravity:
    (factor: number): Knob =>
    (staging, step) => ({ ...staging, gravity: scale(staging.gravity, factor ** step) }),
  poisson:
    (change: number): Knob =>
    ({ material, ...staging }, step) => ({
      ...staging,
      material: { ...material, poisson: clamp(material.poisson + change * step, ...POISSON_RANGE) },
    }),
};

export interface Tuned {
  staging: Staging;
  error: number;
}

/** A step must lower the error by this share, so that a value which the clip does not show stays at its default. */
const WORTHWHILE = 0.02;
const MOST_STEPS = 3;
/** The clip settles a value if a step each way would raise the error by this share, on average. */
const SETTLING = 0.05;

/** Turns each knob in turn for as long as that helps. `settled` has those whose value the error depends on. */
export function tune<Name extends string>(
  start: Tuned,
  knobs: [Name, Knob][],
  errorOf: (staging: Staging) => number,
): Tuned & { settled: Set<Name> } {
  let best = start;
  const settled = new Set<Name>();
  for (const [name, knob] of knobs) {
    const before = best;
    const rises: number[] = [];
    for (const step of [1, -1]) {
      for (let taken = 0; taken < MOST_STEPS; taken++) {
        const staging = knob(best.staging, step);
        const error = errorOf(staging);
        if (error < Infinity) rises.push(Math.abs(error / best.error - 1));
        if (!(error < (1 - WORTHWHILE) * best.error)) break;
        best = { staging, error };
      }
      if (best !== before) break;
    }
    if (mean(rises) > SETTLING) settled.add(name);
  }
  return { ...best, settled };
}
