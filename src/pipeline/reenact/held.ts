import { frequencyUnder, reducedModesOf } from '../../fem/reduced/modes.js';
import { transposedTimes } from '../../numerics/matrix.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { USUAL_DAMPING_RATIO } from '../identify/defaults.js';
import type { Physics, Settled, SupportKind } from '../identify/physics.js';
import type { Stage, Staging } from './stage.js';
import { KNOBS, Tuner } from './tune.js';

export interface Staged {
  staging: Staging;
  kind: SupportKind;
  settled: Settled;
}

/** At this substep, BDF2 gets a swing of 5 Hz right to 2%. */
export const FINE_SUBSTEP = 1 / 120;

/** Nothing but the body, with its modulus scaled to swing as the clip does, or else with the default one. */
export function bareStaging({ body }: Stage, { material, swing }: Physics): Staging {
  const modes = reducedModesOf(body, material);
  const alone = { gravity: [0, 0, 0] as Vec3, grips: [], substep: FINE_SUBSTEP };
  if (!swing)
    return { ...alone, material, damping: { mass: 0, stiffness: (2 * USUAL_DAMPING_RATIO) / modes.frequencies[0] } };
  const own = frequencyUnder(modes, transposedTimes(body.space.basisAt(body.volume.positions), swing.load));
  return {
    ...alone,
    material: { ...material, young: material.young * (swing.frequency / own) ** 2 },
    damping: { mass: 0, stiffness: swing.damping },
  };
}

/** A held body under the touches that were identified. One that only swings is tuned to stay in phase until `end`. */
export function stageHeld(stage: Stage, physics: Physics, end: number): Staged {
  const { kind, settled, swing, grips = [] } = physics;
  const staging = { ...bareStaging(stage, physics), grips };
  if (grips.length > 0 || !swing) return { staging, kind, settled };
  const tuner = new Tuner(stage, end);
  return { staging: tuner.tune(tuner.try(staging), [KNOBS.modulus(1.05), KNOBS.damping(1.4)]).staging, kind, settled };
}
