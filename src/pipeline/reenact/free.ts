import { mean, quantile, range } from '../../numerics/statistics.js';
import { length, scale, type Vec3 } from '../../numerics/vec3.js';
import type { Camera } from '../../vision/camera.js';
import type { Physics } from '../identify/physics.js';
import { gripsOf } from './grips.js';
import { bareStaging, type Staged } from './held.js';
import type { Stage, Staging } from './stage.js';
import { flightOf, tableOf } from './surroundings.js';
import { KNOBS, tune, type Knob, type Tuned } from './tune.js';

const GRAVITY = 9.81;
const USUAL_FRICTION = 0.4;
/** Hands move things slowly, so longer substeps will do. */
const SLOW_SUBSTEP = 1 / 60;
/** In 1/s. Where no table is found, such drag stands in for its friction. */
const USUAL_DRAG = 20;
/** Nothing touches a body whose flight explains all but this share of its motion. */
const FLIGHT_RESIDUAL = 0.35;
/** A further hand must bring the error down to this share; and drag must, to be preferred to a table. */
const WORTH_A_HAND = 0.8;
const WORTH_NO_TABLE = 0.85;
/** A hand has let go where its force is below this share of its greatest, if the error then rises by less than the next. */
const RELEASE = { force: 0.1, rise: 1.1 };

/** What is known of a free body's surroundings. */
export interface Setting {
  camera: Camera;
  /** Where fingertips were seen to touch it. */
  touched: Vec3[];
  keepPoisson: boolean;
}

/**
 * Explains a body that nothing holds, by simulating the frames before `end`: as a flight onto a table, or else as moved
 * by up to three hands.
 */
export function stageFree(stage: Stage, physics: Physics, setting: Setting, end: number): Staged {
  const errorOf = (staging: Staging): number => stage.take(staging, 0, end).error;
  const tried = (staging: Staging): Tuned => {
    const error = errorOf(staging);
    if (process.env.DBG) console.log('try', staging.grips.length, !!staging.table, staging.material.young, error);
    return { staging, error };
  };
  const bare = bareStaging(stage, physics);
  const still = mean(
    stage.errorsOf(
      range(end).map(() => stage.frames[0]),
      0,
      ['view'],
    ),
  );
  if (process.env.DBG) console.log('still', still);
  const poisson: [string, Knob][] = setting.keepPoisson ? [] : [['poisson', KNOBS.poisson(0.15)]];
  const finish = ({ staging, settled, error }: ReturnType<typeof tune<string>>): Staged => (
    process.env.DBG && console.log('tuned', error, settled, { ...staging, grips: JSON.stringify(staging.grips) }),
    {
      staging,
      kind: staging.table ? 'table' : 'none',
      settled: {
        stiffness: settled.has('modulus'),
        damping: settled.has('damping'),
        variation: false,
        poisson: settled.has('poisson'),
      },
    }
  );

  const flight = flightOf(stage, setting.camera, end);
  if (flight) {
    const knobs: [string, Knob][] = [
      ['modulus', KNOBS.modulus(4)],
      ['damping', KNOBS.damping('stiffness', 3)],
      ['gravity', KNOBS.gravity(1.08)],
      ['friction', KNOBS.friction(2.5)],
      ['modulus', KNOBS.modulus(2)],
    ];
    const table = { plane: flight.table, friction: USUAL_FRICTION };
    const fallen = tune(tried({ ...bare, gravity: flight.gravity, table }), knobs, errorOf);
    if (process.env.DBG) console.log('flight', fallen.error);
    if (fallen.error < FLIGHT_RESIDUAL * still) return finish(fallen);
  }

  const plane = tableOf(stage, setting.camera);
  const slow = { ...bare, substep: SLOW_SUBSTEP };
  const dragged = { ...slow, damping: { ...bare.damping, mass: USUAL_DRAG } };
  const grips = gripsOf(stage, setting.touched, end);
  let handled = tried({ ...dragged, grips: grips.slice(0, 1) });
  for (let count = 2; count <= grips.length; count++) {
    const more = tried({ ...dragged, grips: grips.slice(0, count) });
    if (more.error < WORTH_A_HAND ** (count - handled.staging.grips.length) * handled.error) handled = more;
  }
  const modulus: [string, Knob] = ['modulus', KNOBS.modulus(4)];
  const adrift = tune(handled, [['drag', KNOBS.damping('mass', 5)]], errorOf);
  const onTable = tune(
    tried({
      ...slow,
      grips: handled.staging.grips,
      gravity: scale(plane.normal, -GRAVITY),
      table: { plane, friction: USUAL_FRICTION },
    }),
    [modulus],
    errorOf,
  );
  if (process.env.DBG) console.log('adrift', adrift.error, 'table', onTable.error, plane);
  const isOnTable = !(adrift.error < WORTH_NO_TABLE * onTable.error);
  const best = isOnTable
    ? tune(onTable, [['friction', KNOBS.friction(2)], ...poisson], errorOf)
    : tune(adrift, poisson, errorOf);
  if (isOnTable && onTable.settled.has('modulus')) best.settled.add('modulus');
  const released = tried(withoutIdleHands(stage, best.staging, end));
  return finish(released.error < RELEASE.rise * best.error ? { ...best, ...released } : best);
}

/** Each hand holds on only from the first frame in which it bears a load to the last. */
function withoutIdleHands(stage: Stage, staging: Staging, end: number): Staging {
  const { handleForces } = stage.take(staging, 0, end);
  const grips = staging.grips.map((grip, i) => {
    const forces = handleForces.map((frame) => length(frame[i]));
    const bears = (force: number): boolean => force > RELEASE.force * quantile(forces, 0.95);
    const [first, last] = [forces.findIndex(bears), forces.findLastIndex(bears)];
    return first < 0
      ? grip
      : { ...grip, from: (first - 1) * stage.step, until: last < end - 1 ? last * stage.step : Infinity };
  });
  return { ...staging, grips };
}
