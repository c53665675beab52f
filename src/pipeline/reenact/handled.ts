import { reducedModesOf } from '../../fem/reduced/modes.js';
import { USUAL_FRICTION } from '../../formats/scene-schema.js';
import { leastBy, quantile } from '../../numerics/statistics.js';
import { length, scale } from '../../numerics/vec3.js';
import { pinches, proposeGrips, type Handling } from './grips.js';
import type { Stage, Staging } from './stage.js';
import { tableOf, type Setting } from './surroundings.js';
import { KNOBS, Tuner, type Tuned } from './tune.js';

const GRAVITY = 9.81;
/** Hands move things slowly, so longer substeps will do. */
const SLOW_SUBSTEP = 1 / 30;
/** In radii: a smaller deformation is not seen. */
const LEAST_SEEN = 1e-3;
/** A toy that is handled without ever swinging is damped critically. */
const LIMP_DAMPING_RATIO = 1;
/** Under the weight of a column as tall as the body's radius. */
const PLUSH_STRAIN = 0.1;
/** A table is taken unless its error is this many times that of mere drag. */
const TABLE_ALLOWANCE = { untuned: 3, tuned: 1.2 };
/** In the body's radii. Wider grips would hold so much of it that they, and not its material, made the motion. */
const WIDEST_GRIP = 1 / 3;
/** A hand that was not seen must bring the error down to this share. */
const WORTH_A_HAND = 0.8;
/** A hand has let go where its force is below this share of its greatest, if the error then rises by less than the next. */
const RELEASE = { force: 0.1, rise: 1.1 };

/** A free body as moved by up to three hands: on a table, or else against a drag that stands in for one. */
export function asHandled(stage: Stage, bare: Staging, setting: Setting, end: number): Tuned {
  const tuner = new Tuner(stage, end);
  const handlings = proposeGrips(stage, setting.touched, end);
  const slow = { ...bare, substep: SLOW_SUBSTEP, steered: true };
  const tried = handlings.map(({ grips, drag }) =>
    tuner.try({ ...slow, grips, damping: { ...bare.damping, mass: drag } }),
  );
  const dragged = tuner.tune(
    leastBy(tried, (take) => costOf(take, setting)),
    [KNOBS.drag(2)],
  );
  const chosen = onTable(stage, dragged, handlings, setting, end) ?? dragged;
  const widen = KNOBS.gripSize(1.3, WIDEST_GRIP * stage.body.space.radius);
  const best = tuner.tune(chosen, [widen, ...(setting.keepPoisson ? [] : [KNOBS.poisson(-0.15)])]);
  const released = tuner.try(withoutIdleHands(stage, best, end));
  return released.error < RELEASE.rise * best.error ? { ...released, settled: best.settled } : best;
}

function costOf({ error, staging: { grips } }: Tuned, { touched }: Setting): number {
  return error / WORTH_A_HAND ** grips.filter(({ at }) => !touched.includes(at)).length;
}

/**
 * Only weight measures the modulus of a body that does not swing: by how it sags, and how friction bends it. Undefined if
 * that fits worse than drag, or if the hands alone decide the motion.
 */
function onTable(
  stage: Stage,
  dragged: Tuned,
  handlings: Handling[],
  setting: Setting,
  end: number,
): Tuned | undefined {
  const tuner = new Tuner(stage, end);
  const cheapest = (takes: Tuned[]): Tuned => leastBy(takes, (take) => costOf(take, setting));
  const plane = tableOf(stage, setting);
  const surroundings = {
    gravity: scale(plane.normal, -GRAVITY),
    // A shape that stands is only guessed to be balanced, and might topple.
    bearsWeight: setting.ground?.lies,
    table: { plane, friction: USUAL_FRICTION },
  };
  const first = cheapest(
    limpMaterials(stage, end).map((limp) => tuner.try({ ...dragged.staging, ...surroundings, ...limp })),
  );
  if (!(first.error < TABLE_ALLOWANCE.untuned * dragged.error)) return undefined;

  const weighed = tuner.tune(first, [KNOBS.modulus(2.5), KNOBS.friction(2)]);
  const heldBy = (hands: Pick<Staging, 'grips' | 'firm'>): Tuned => ({
    ...tuner.try({ ...weighed.staging, ...hands }),
    settled: weighed.settled,
  });
  // A hand that made up for the lack of weight may be needless now.
  const fewer = handlings.filter(({ grips }) => grips.length < weighed.staging.grips.length);
  const loose = cheapest([weighed, ...fewer.map(({ grips }) => heldBy({ grips }))]);
  // What hangs from a pinch does not turn in it.
  const pinched = pinches(stage, loose.staging.grips);
  const held = pinched ? cheapest([loose, heldBy({ grips: pinched, firm: true })]) : loose;
  const tuned = tuner.tune(held, [KNOBS.modulusAndFriction(1.5)]);
  const fits = costOf(tuned, setting) < TABLE_ALLOWANCE.tuned * costOf(dragged, setting);
  return fits && tuned.settled.stiffness ? tuned : undefined;
}

/**
 * With the modulus at which its own weight would deform the body as much as it is seen to be; and with that of plush, whose
 * joints give way long before an even solid would.
 */
function limpMaterials(stage: Stage, end: number): Pick<Staging, 'material' | 'damping'>[] {
  const { body, frames } = stage;
  const { space, material } = body;
  const seen = Math.max(LEAST_SEEN * space.radius, quantile(stage.deformationsOf(frames.slice(0, end)), 0.8));
  const [own] = reducedModesOf(body, material).frequencies;
  const moduli = [
    (material.young * GRAVITY) / (seen * own ** 2),
    (material.density * GRAVITY * space.radius) / PLUSH_STRAIN,
  ];
  return moduli.map((young) => ({
    material: { ...material, young },
    damping: { mass: 0, stiffness: (2 * LIMP_DAMPING_RATIO) / (own * Math.sqrt(young / material.young)) },
  }));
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
