import type { BodyData } from '../../fem/body.js';
import type { Modes } from '../../fem/linear-body.js';
import type { StiffnessField } from '../../fem/stiffness-field.js';
import type { Volume } from '../../geometry/mesh.js';
import { farthestPoints } from '../../geometry/sampling.js';
import { NotPositiveDefiniteError } from '../../numerics/decompositions.js';
import { fromRows, multiply, rowOf, transpose } from '../../numerics/matrix.js';
import type { DampedSine } from '../../numerics/oscillation.js';
import { leastBy, mean, range, sum } from '../../numerics/statistics.js';
import { distance, pointAt, type Vec3 } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';
import { defineTask } from '../workers/task.js';
import type { Chosen } from './choose-support.js';
import { findEpisodes, isDuring, swingingOf } from './episodes.js';
import { Explainer, sizesOf, type ExplainedMotion, type Explanation } from './explanation.js';
import { equationsOf, pixelNorm, weightsFor, type Footage, type Seen } from './footage.js';
import { scanFrequency } from './frequency-scan.js';
import { improve, type Improved } from './improve.js';
import { scoreOf } from './measurements.js';
import type { SupportKind } from './physics.js';
import { locateTouches } from './touches.js';
import { trustIn } from './trust.js';

/** What a held body's physics is fitted to. */
export interface HeldProblem {
  solid: BodyData;
  /** The vertices of the rest surface, and some of them where a touch is first looked for. */
  surface: Float64Array;
  sites: Vec3[];
  points: Float64Array;
  times: number[];
  seen: Seen;
  vibration?: DampedSine;
  /** The view's direction, if the shape is only guessed along it. A fit would mend its errors with pushes in depth. */
  unseen?: Vec3;
  /** Whether Poisson's ratio is fitted. */
  poisson: boolean;
  /** Of Gauss-Newton steps. */
  rounds: number;
}

export interface HeldPhysics extends Explanation, Pick<Improved, 'deviations'> {
  kind: SupportKind;
  /** Whether free motion showed the modulus and the damping. */
  settled: boolean;
  /** Of the measurements, by a loss that is the same for every support. */
  loss: number;
  /** The share of the larger motions in the picture that is not explained. */
  residual: number;
  /** The mode that shows most in the picture while nothing touches the body. */
  swinging: number;
  /** The frames' displacements and forces are these modes times `motion`, before they are warped. */
  modes: Modes;
  motion: Float64Array[];
  trust: number[];
}

/** The share of a frame's motion that a model may miss: one whose touches and stiffness are unknown, and a fitted one. */
const MODEL_ERROR = { rough: 0.2, fitted: 0.02 };
/** A step that raises the loss by this factor is taken back. */
const WORSE = 1.05;
const FIELD_CENTERS = 16;
/** As a share of the distance between neighbouring centres. */
const FIELD_WIDTH = 0.6;

/** Identifies a held body from a first guess at its support. Undefined if that does not hold it. */
export const heldTask = defineTask(
  import.meta.url,
  'heldTask',
  (problem: HeldProblem) =>
    (start: Chosen): HeldPhysics | undefined => {
      try {
        return fitHeld(problem, start);
      } catch (error) {
        if (error instanceof NotPositiveDefiniteError) return undefined;
        throw error;
      }
    },
);

function fitHeld(problem: HeldProblem, { support, kind, sites: likely }: Chosen): HeldPhysics {
  const { solid, times: clock, seen, vibration, rounds } = problem;
  const { measurements } = seen;
  const explainer = new Explainer(solid, problem.points);
  const none = new Float64Array(problem.points.length);
  let footage: Footage = {
    times: clock,
    measurements,
    weights: weightsFor(measurements, seen.displacements, MODEL_ERROR.rough),
    offsets: clock.map(() => none),
  };

  // When is it left alone, and how fast does it swing then?
  const { modes, shapes } = explainer.subspace({ support, material: solid.material }, likely);
  const equations = equationsOf(footage, shapes);
  const scan = scanFrequency(clock, modes.frequencies, equations, vibration);
  const inPixels = pixelNorm(equations, footage);
  const episodes = findEpisodes(
    scan.forces.map(inPixels),
    scan.motion.map(inPixels),
    vibration && swingingOf(vibration, clock),
  );

  // Where is it touched?
  footage = {
    ...footage,
    offsets: explainer.offsetsOf(support, { modes, motion: scan.motion }),
    weights: weightsFor(measurements, seen.displacements, MODEL_ERROR.fitted),
  };
  const { sizes, ...located } = locateTouches(explainer, episodes, scan, shapes, footage, problem.sites);
  const material = { ...solid.material, variation: evenField(solid.volume) };
  let explanation: Explanation = {
    support,
    material,
    stiffening: (scan.frequency / modes.frequencies[0]) ** 2,
    damping: scan.damping,
    ...located,
  };
  let fit = explainer.explain(explanation, footage, sizes);
  let moved = displacementsOf(fit, footage);

  // The material waits a round, so that it does not make up for touches that are not yet in place.
  let deviations: Improved['deviations'] = { stiffening: Infinity, damping: Infinity, field: [], poisson: Infinity };
  let planeKind = kind;
  for (let round = 0; round < rounds; round++) {
    footage = { ...footage, weights: weightsFor(measurements, moved, MODEL_ERROR.fitted) };
    const freedom = {
      frequency: scan.settled,
      field: round > 0,
      poisson: round > 0 && problem.poisson,
      support: planeKind,
      unseen: problem.unseen,
    };
    const improved = improve(explainer, explanation, fit, footage, freedom, problem.surface);
    const [before, { loss }] = [fit, scoreOf(measurements, moved)];
    const refit = (tried: Explanation, like: ExplainedMotion): void => {
      fit = explainer.explain(tried, footage, sizesOf(like));
      moved = displacementsOf(fit, footage);
    };
    refit(improved.explanation, before);
    if (scoreOf(measurements, moved).loss < WORSE * loss) ({ explanation, deviations } = improved);
    else {
      // A plane's step is the likeliest to go wrong, as when it comes to cut another part of the body.
      planeKind = 'given';
      refit(explanation, before);
    }
    if (round === rounds - 1) break;
    footage = { ...footage, offsets: explainer.offsetsOf(explanation.support, fit) };
    refit(explanation, fit);
  }
  const scores = { ...scoreOf(measurements, moved), swinging: swingingMode(explanation, fit, footage) };
  return {
    ...explanation,
    ...scores,
    kind,
    deviations,
    settled: scan.settled,
    modes: fit.modes,
    motion: fit.motion,
    trust: trustIn(moved, seen),
  };
}

/** Of the measured points, in each frame. */
function displacementsOf({ motion, shapes }: ExplainedMotion, { offsets }: Footage): Float64Array[] {
  const linear = multiply(fromRows(motion), transpose(shapes));
  return offsets.map((offset, t) => addScaled(rowOf(linear, t), 1, offset));
}

function swingingMode(
  { touches, unexplained }: Explanation,
  { motion, shapes }: ExplainedMotion,
  footage: Footage,
): number {
  const inPixels = pixelNorm(equationsOf(footage, shapes), footage);
  const free = motion.filter((_, t) => ![...touches, ...unexplained].some((episode) => isDuring(episode, t)));
  return leastBy(
    range(shapes.columns),
    (mode) => -sum(free.map((z) => inPixels(z.map((value, i) => (i === mode ? value : 0))) ** 2)),
  );
}

function evenField({ positions }: Volume): StiffnessField {
  const centers = farthestPoints(positions, range(positions.length / 3), FIELD_CENTERS).map((vertex) =>
    pointAt(positions, vertex),
  );
  const gaps = centers.map((center) => Math.min(...centers.map((other) => distance(center, other) || Infinity)));
  return { centers, width: FIELD_WIDTH * mean(gaps), logs: centers.map(() => 0) };
}
