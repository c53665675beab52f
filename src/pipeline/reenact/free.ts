import { USUAL_FRICTION } from '../../formats/scene-schema.js';
import { mean, range } from '../../numerics/statistics.js';
import { NOTHING_SETTLED, type Physics } from '../identify/physics.js';
import { gripBefore } from './grips.js';
import { asHandled } from './handled.js';
import { bareStaging, type Staged } from './held.js';
import type { Stage, Staging } from './stage.js';
import { flightOf, type Setting } from './surroundings.js';
import { KNOBS, Tuner, type Tuned } from './tune.js';

/** Nothing touches a body whose flight explains all but this share of its motion. A worse start is not worth tuning. */
const FLIGHT_RESIDUAL = { untuned: 0.6, tuned: 0.35 };
/** Two landings squash a body alike if they are within this factor. */
const SAME_SQUASH = 2;

/**
 * Explains a body that nothing holds, by simulating the frames before `end`: as a flight onto a table, or else as moved
 * by up to three hands.
 */
export function stageFree(stage: Stage, physics: Physics, setting: Setting, end: number): Staged {
  const bare = bareStaging(stage, physics);
  const { staging, settled } = asFlight(stage, bare, setting, end) ?? asHandled(stage, bare, setting, end);
  return { staging, kind: staging.table ? 'table' : 'none', settled: { ...NOTHING_SETTLED, ...settled } };
}

function asFlight(stage: Stage, bare: Staging, setting: Setting, end: number): Tuned | undefined {
  // What lies on the table can only be moved along it, or up. From above, being pushed toward the camera looks like a fall.
  const flight = setting.ground?.lies ? undefined : flightOf(stage, setting, end);
  if (!flight) return undefined;
  const still = mean(
    stage.errorsOf(
      range(end).map(() => stage.frames[0]),
      0,
      ['view'],
    ),
  );
  const tuner = new Tuner(stage, end);
  const table = { plane: flight.table, friction: USUAL_FRICTION };
  const dropped = tuner.try({ ...bare, gravity: flight.gravity, table, grips: gripBefore(stage, flight) });
  if (!(dropped.error < FLIGHT_RESIDUAL.untuned * still)) return undefined;
  const tuned = tuner.tune(dropped, [KNOBS.modulus(3), KNOBS.damping(4), KNOBS.gravity(1.2), KNOBS.friction(2.5)]);
  if (!(tuned.error < FLIGHT_RESIDUAL.tuned * still)) return undefined;
  // A tumble changes with any value, so its path alone does not show the material: the squash must match too.
  const [simulated, seen] = [tuned.frames, stage.frames.slice(0, end)].map((states) =>
    Math.max(...stage.deformationsOf(states)),
  );
  return Math.abs(Math.log(simulated / seen)) < Math.log(SAME_SQUASH) ? tuned : { ...tuned, settled: {} };
}
