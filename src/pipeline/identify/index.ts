import type { Warn } from '../../errors.js';
import { bodyOf, type ElasticBody } from '../../fem/body.js';
import { farthestPoints, selectPoints } from '../../geometry/sampling.js';
import { isFree, NO_SUPPORT, type Support } from '../../geometry/support.js';
import { columnsOf } from '../../numerics/matrix.js';
import type { DampedSine } from '../../numerics/oscillation.js';
import { leastBy } from '../../numerics/statistics.js';
import { pointAt } from '../../numerics/vec3.js';
import type { Track } from '../../vision/tracking/track.js';
import { findFreeVibration } from '../observe/free-vibration.js';
import type { Observations } from '../observe/index.js';
import type { Progress } from '../reporter.js';
import { WorkerPool } from '../workers/pool.js';
import { defineTask } from '../workers/task.js';
import { rankSupports, screeningOf } from './choose-support.js';
import { seenOf, type Seen } from './footage.js';
import { heldTask, type HeldPhysics, type HeldProblem } from './held-fit.js';
import { scoreOf } from './measurements.js';
import { GRIP_RADIUS, NOTHING_SETTLED, type Physics } from './physics.js';
import { proposeSupports, type Proposal } from './proposals.js';
import { motionInPicture, onNearSide, stillSupport } from './still-support.js';

/** What identification reads. */
export interface IdentifyInput extends Pick<Observations, 'rest' | 'solid' | 'given' | 'coarse' | 'views' | 'touched'> {
  /** Those that may be fitted. */
  tracks: Track[];
  /** Of the clip's frames, in seconds. */
  times: Float64Array;
  /** Whether Poisson's ratio is the user's. */
  keepPoisson: boolean;
  rounds: number;
}

const SITES = 48;
/** A support that is no stand must bring the loss down to this share of the stand's. */
const BETTER_THAN_STAND = 0.97;
/** Shares of the motion left unexplained: too much to hold a body with no still part, and to guide the lift. */
const MOST_RESIDUAL = { held: 0.2, guide: 0.5 };
/** With fewer rounds than this, only the likeliest support is fitted. */
const THOROUGH_ROUNDS = 3;
/** A value is settled once the clip has brought its deviation below these: of logarithms, and of Poisson's ratio. */
const SETTLED = { damping: 0.5, field: 0.35, poisson: 0.03 };

/** What holds the object, what touches it, and what it is made of. A failure gives defaults, and a warning. */
export async function identify(
  input: IdentifyInput,
  pool: WorkerPool,
  progress: Progress,
  warn: Warn,
): Promise<Physics> {
  const { rest, solid, given, coarse } = input;
  const vibration = findFreeVibration(input.tracks, input.times);
  // Friction keeps parts of a lying toy still, which a clamp would explain as well. Only a swing shows that it is held.
  if (rest.ground?.lies && !given && !vibration)
    return { kind: 'none', support: NO_SUPPORT, material: solid.material, settled: NOTHING_SETTLED };
  const body = bodyOf(solid);
  const { positions } = solid.volume;
  const motion = motionInPicture(rest.source === 'mesh' ? positions : onNearSide(positions, rest), rest.camera, coarse);
  const guess = given ?? stillSupport(body, rest.camera, motion, vibration?.sways ?? false);
  const kind = isFree(guess) ? 'none' : given ? 'given' : 'still part';
  const defaults: Physics = { kind, support: guess, material: solid.material, settled: NOTHING_SETTLED };
  const proposals: Proposal[] = [
    ...(isFree(guess) ? [] : [defaults]),
    ...(given ? [] : proposeSupports(body, rest, motion)),
  ];
  if (proposals.length === 0) return defaults;
  try {
    const problem = heldProblemOf(input, vibration);
    const screening = screeningOf(solid.material, coarse, problem.seen, problem.sites, rest.camera.rotation[2]);
    const ranked = await rankSupports(proposals, screening, pool);
    progress(0.25);
    const rival = ranked.find((other) => other.kind !== ranked[0].kind);
    const tried = [...ranked.slice(0, 1), ...(rival && input.rounds >= THOROUGH_ROUNDS ? [rival] : [])];
    const fits = (await pool.map(heldTask, problem, tried)).filter((fit) => fit !== undefined);
    const best = leastBy(fits, ({ loss, kind }) => (kind === 'stand' ? BETTER_THAN_STAND * loss : loss)) as
      HeldPhysics | undefined;
    if (isFree(guess) && !(best && best.residual < MOST_RESIDUAL.held)) return defaults;
    if (!best) throw new Error('no support that was tried keeps every piece of it in place');
    const missed = beyondNoise(best.residual, problem.seen);
    const physics = physicsOf(best, missed < MOST_RESIDUAL.guide, problem, body);
    if (!physics.explained)
      warn(
        `The support and the touches that were found leave ${Math.round(100 * missed)}% of the motion unexplained, so they may be wrong. Check them in report.html, and give --hold and --mesh if you can.`,
      );
    return physics;
  } catch (error) {
    warn(
      `The object's physics could not be identified, so its support is the part that moves least, and its material is a default: ${(error as Error).message.replace(/\.$/, '')}. Give --hold if you know what holds it.`,
    );
    return defaults;
  }
}

/** The material of a held body again, from the first `count` frames alone. */
export const earlyPhysicsTask = defineTask(
  import.meta.url,
  'earlyPhysicsTask',
  () =>
    async ({ input, support, count }: { input: IdentifyInput; support: Support; count: number }): Promise<Physics> => {
      const { views, coarse, times, tracks } = input;
      const isEarly = ({ index }: { index: number }): boolean => index < count;
      const early = {
        ...input,
        views: { ...views, frames: views.frames.filter(isEarly) },
        coarse: { ...coarse, frames: coarse.frames.filter(isEarly) },
        times: times.subarray(0, count),
        tracks: tracks.map((track) => ({ ...track, sightings: track.sightings.slice(0, count) })),
      };
      return identify(
        { ...early, given: support },
        new WorkerPool(1),
        () => undefined,
        () => undefined,
      );
    },
);

function heldProblemOf(
  { rest, solid, coarse, views, touched, times, keepPoisson, rounds }: IdentifyInput,
  vibration?: DampedSine,
): HeldProblem {
  const { positions, triangles } = rest.surface;
  const vertices = [...new Set(triangles)];
  return {
    solid,
    surface: selectPoints(positions, vertices),
    sites: [...touched, ...farthestPoints(positions, vertices, SITES).map((vertex) => pointAt(positions, vertex))],
    points: views.points,
    times: views.frames.map(({ index }) => times[index] - times[0]),
    seen: seenOf(views, coarse),
    // A vibration numbers every frame, and is found only where all are seen.
    vibration: views.frames.length === times.length ? vibration : undefined,
    unseen: rest.source === 'silhouette' ? rest.camera.rotation[2] : undefined,
    poisson: !keepPoisson,
    rounds,
  };
}

/** A residual without what even the coarse fit leaves. Most of that is the noise of still parts, however many points they have. */
function beyondNoise(residual: number, { measurements, displacements }: Seen): number {
  const noise = scoreOf(measurements, displacements).residual;
  return (residual - noise) / (1 - noise);
}

/** @param isSound whether the fit explains enough for its material and its motion to be used */
function physicsOf(
  fit: HeldPhysics,
  isSound: boolean,
  { times, vibration, solid }: HeldProblem,
  { masses, size }: ElasticBody,
): Physics {
  const { kind, support, modes, motion, deviations, touches, swinging, trust } = fit;
  if (![fit.stiffening, fit.damping, fit.loss].every(Number.isFinite)) throw new Error('its fit did not converge');
  const load = columnsOf(modes.shapes)[swinging].map((move, i) => move * masses[Math.floor(i / 3)]);
  const fitted = { frequency: modes.frequencies[swinging] * Math.sqrt(fit.stiffening), damping: fit.damping };
  // Where the model misses much, the tracks' own sine is the better measure.
  const seen = vibration &&
    touches.length === 0 && {
      frequency: Math.hypot(vibration.frequency, vibration.decay),
      damping: (2 * vibration.decay) / (vibration.frequency ** 2 + vibration.decay ** 2),
    };
  const last = times.length - 1;
  return {
    kind,
    support,
    material: isSound ? fit.material : solid.material,
    swing: fit.settled ? { load, ...(seen || fitted) } : undefined,
    settled: {
      stiffness: fit.settled,
      damping: deviations.damping < SETTLED.damping,
      variation: isSound && deviations.field.some((deviation) => deviation < SETTLED.field),
      poisson: isSound && deviations.poisson < SETTLED.poisson,
    },
    grips: touches.map(({ at, start, end }) => ({
      at,
      radius: GRIP_RADIUS * size,
      from: times[Math.max(0, start - 1)],
      until: end > last ? Infinity : times[end - 1],
    })),
    explained: isSound
      ? { shapes: modes.shapes, forces: modes.forces, amounts: motion, trust, frequency: modes.frequencies[0] }
      : undefined,
  };
}
