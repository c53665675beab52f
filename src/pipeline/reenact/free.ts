import { reducedModesOf } from '../../fem/reduced/modes.js';
import type { ReducedState } from '../../fem/reduced/space.js';
import { times } from '../../numerics/matrix.js';
import { leastBy, mean, quantile, range } from '../../numerics/statistics.js';
import { length, scale, type Vec3 } from '../../numerics/vec3.js';
import { innerProduct } from '../../numerics/vector.js';
import { NOTHING_SETTLED, type Physics } from '../identify/physics.js';
import { gripBefore, proposeGrips } from './grips.js';
import { bareStaging, type Staged } from './held.js';
import type { Stage, Staging } from './stage.js';
import { flightOf, tableOf, type Viewpoint } from './surroundings.js';
import { KNOBS, Tuner, type Tuned } from './tune.js';

const GRAVITY = 9.81;
const USUAL_FRICTION = 0.4;
/** Hands move things slowly, so longer substeps will do. */
const SLOW_SUBSTEP = 1 / 30;
/** In radii: a smaller deformation is not seen. */
const LEAST_SEEN = 1e-3;
/** A toy that is handled without ever swinging is well damped. */
const LIMP_DAMPING_RATIO = 0.3;
/** Nothing touches a body whose flight explains all but this share of its motion. A worse start is not worth tuning. */
const FLIGHT_RESIDUAL = { untuned: 0.6, tuned: 0.35 };
/** Two landings squash a body alike if they are within this factor. */
const SAME_SQUASH = 2;
/** A table is taken unless its error is this many times that of mere drag. */
const TABLE_ALLOWANCE = { untuned: 3, tuned: 1.2 };
/** A hand that was not seen must bring the error down to this share. */
const WORTH_A_HAND = 0.8;
/** A hand has let go where its force is below this share of its greatest, if the error then rises by less than the next. */
const RELEASE = { force: 0.1, rise: 1.1 };

/** What is known of a free body's surroundings. */
export interface Setting extends Viewpoint {
  /** Where fingertips were seen to touch it. */
  touched: Vec3[];
  keepPoisson: boolean;
}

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
  const flight = flightOf(stage, setting, end);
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
    Math.max(...deformationsOf(stage, states)),
  );
  return Math.abs(Math.log(simulated / seen)) < Math.log(SAME_SQUASH) ? tuned : { ...tuned, settled: {} };
}

function asHandled(stage: Stage, bare: Staging, setting: Setting, end: number): Tuned {
  const tuner = new Tuner(stage, end);
  const slow = { ...bare, substep: SLOW_SUBSTEP };
  const tried = proposeGrips(stage, setting.touched, end).map(({ grips, drag, unseen }) => ({
    ...tuner.try({ ...slow, grips, damping: { ...bare.damping, mass: drag } }),
    unseen,
  }));
  const likeliest = leastBy(tried, ({ error, unseen }) => error / WORTH_A_HAND ** unseen);
  let best = tuner.tune(likeliest, [KNOBS.drag(2)]);
  const handled = { ...slow, grips: best.staging.grips };

  // Only weight measures the modulus of a body that does not swing: by how it sags, and how friction bends it.
  const plane = tableOf(stage, setting);
  const table = { plane, friction: USUAL_FRICTION };
  const lying = tuner.try({ ...handled, ...limpMaterial(stage, end), gravity: scale(plane.normal, -GRAVITY), table });
  if (lying.error < TABLE_ALLOWANCE.untuned * best.error) {
    const tuned = tuner.tune(lying, [KNOBS.modulus(2.5)]);
    // Where the hands alone decide the motion, neither the table nor the modulus shows.
    if (tuned.settled.stiffness && tuned.error < TABLE_ALLOWANCE.tuned * best.error)
      best = tuner.tune(tuned, [KNOBS.friction(2), KNOBS.modulus(1.5)]);
  }
  if (!setting.keepPoisson) best = tuner.tune(best, [KNOBS.poisson(0.15)]);
  const released = tuner.try(withoutIdleHands(stage, best, end));
  return released.error < RELEASE.rise * best.error ? { ...released, settled: best.settled } : best;
}

/** With the modulus at which its own weight would deform the body as much as it is seen to be. */
function limpMaterial(stage: Stage, end: number): Pick<Staging, 'material' | 'damping'> {
  const { body, frames } = stage;
  const { space, material } = body;
  const deformations = deformationsOf(stage, frames.slice(0, end));
  const frequency = Math.sqrt(GRAVITY / Math.max(LEAST_SEEN * space.radius, quantile(deformations, 0.8)));
  return {
    material: { ...material, young: material.young * (frequency / reducedModesOf(body, material).frequencies[0]) ** 2 },
    damping: { mass: 0, stiffness: (2 * LIMP_DAMPING_RATIO) / frequency },
  };
}

/** The root-mean-square displacement of each state, besides its pose. */
function deformationsOf({ body: { space, metric } }: Stage, states: ReducedState[]): number[] {
  return states.map(({ latent }) => {
    const z = space.decode(latent);
    return Math.sqrt(innerProduct(z, times(metric, z)));
  });
}

/** Each hand holds on only from the first frame in which it bears a load to the last. */
function withoutIdleHands({ step }: Stage, { staging, handleForces }: Tuned, end: number): Staging {
  const grips = staging.grips.map((grip, i) => {
    const forces = handleForces.map((frame) => length(frame[i]));
    const least = RELEASE.force * quantile(forces, 0.95);
    const [first, last] = [forces.findIndex((force) => force > least), forces.findLastIndex((force) => force > least)];
    return first < 0 ? grip : { ...grip, from: (first - 1) * step, until: last < end - 1 ? last * step : Infinity };
  });
  return { ...staging, grips };
}
