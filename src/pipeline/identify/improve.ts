import { lameParameters, type Material } from '../../fem/neo-hookean.js';
import { blendWeights } from '../../fem/stiffness-field.js';
import { measureMix, normalEquations } from '../../fields/measurements.js';
import { tetrahedronCenters } from '../../geometry/volume.js';
import { symmetricEigen } from '../../numerics/decompositions.js';
import {
  columnsOf,
  diagonalMatrix,
  fromColumns,
  fromRows,
  matrixOf,
  multiply,
  reshape,
  rowOf,
  times,
  transposedMultiply,
  type Matrix,
} from '../../numerics/matrix.js';
import { clamp, leastBy, range, sum } from '../../numerics/statistics.js';
import { add, distance, dot, length, normalize, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';
import { POISSON_RANGE, USUAL_MATERIAL } from './defaults.js';
import type { ExplainedMotion, Explainer, Explanation, Touch } from './explanation.js';
import { fingertipLoads } from './fingertip.js';
import type { Footage } from './footage.js';
import { shapesAt } from './measurements.js';
import type { SupportKind } from './physics.js';
import { PlaneMoves } from './plane-moves.js';
import { LEAST_GRIP } from './proposals.js';
import { dynamicForces, smooth } from './smoother.js';

/** How a change of one parameter shows: as a load on the body, in proportion to some numbers in each frame. */
interface Sensitivity {
  /** For each of those numbers: the force that the modes then need, and the points' displacement outside the modes. */
  needed: Matrix;
  outside?: Matrix;
  amounts: Float64Array[];
  /** How much it stiffens the body as a whole. That part is left out of `needed`, and made up for in the modulus. */
  overall?: number;
  /** What is believed of the change beforehand. */
  toward: number;
  deviation: number;
}

/** Which parameters are fitted. The touches' places and directions always are. */
export interface Freedom {
  frequency: boolean;
  field: boolean;
  poisson: boolean;
  /** A stand's plane may rise or sink, and a clamp's may tilt too. */
  support: SupportKind;
}

/** Standard deviations beforehand: of logarithms, of Poisson's ratio, and of a touch's place in body sizes. */
const PRIOR = {
  stiffening: 0.3,
  damping: 0.7,
  field: 0.5,
  poisson: 0.05,
  place: 0.06,
  direction: 0.3,
};
/** In elements for a clamp; and in body sizes, how high a toy is usually stuck to its stand. */
const PLANE_PRIOR = { clamp: 2, stand: { usual: 0.03, deviation: 0.02 } };
/** Errors last for about this many frames, so the evidence counts that much less beside what is believed beforehand. */
const CORRELATED_FRAMES = 10;
/** Of the body's size: the finite difference in a touch's place. */
const NUDGE = 0.005;
const PLANE_STEP = 0.5;

export interface Improved {
  explanation: Explanation;
  /** The standard deviations that remain. */
  deviations: { stiffening: number; damping: number; field: number[]; poisson: number };
}

/**
 * One Gauss-Newton step on the material and the touches, with the motion free to follow.
 * @param fit what `explainer` last gave, for this explanation
 * @param surface the points that a touch may move to
 */
export function improve(
  explainer: Explainer,
  explanation: Explanation,
  fit: ExplainedMotion,
  footage: Footage,
  freedom: Freedom,
  surface: Float64Array,
): Improved {
  const [plane] = explanation.support.planes ?? [];
  const { elastic } = explainer.body;
  const moves =
    plane && ['stand', 'clamp'].includes(freedom.support)
      ? new PlaneMoves(elastic, plane, freedom.support === 'clamp' ? LEAST_GRIP * elastic.size : 0)
      : undefined;
  const groups = {
    frequency: freedom.frequency ? ofFrequency(fit) : [],
    field: freedom.field ? ofField(explainer, explanation.material, fit) : [],
    poisson: freedom.poisson ? [ofPoisson(explainer, explanation.material, fit)] : [],
    touches: explanation.touches.flatMap((touch, c) => ofTouch(explainer, touch, fit, c)),
    // This one comes last, as it leaves the body in another support.
    plane: moves ? ofPlane(explainer, moves, fit, freedom.support === 'stand') : [],
  };
  const all = Object.values(groups).flat();
  if (all.length === 0)
    return { explanation, deviations: { stiffening: Infinity, damping: Infinity, field: [], poisson: Infinity } };
  const equations = footage.measurements.map((frame, t) => {
    const more = all.map(({ outside, amounts }) =>
      outside ? measureMix(frame, outside, amounts[t]) : new Float64Array(frame.targets.length),
    );
    return normalEquations(frame, footage.weights[t], fit.shapes, footage.offsets[t], more);
  });
  const { changes, deviations } = smooth(fit.oscillators, equations, fit.precisions, {
    slopes: footage.times.map((_, t) => fromRows(all.map(({ needed, amounts }) => times(needed, amounts[t])))),
    priors: all.map(({ toward, deviation }) => ({ toward, precision: CORRELATED_FRAMES / deviation ** 2 })),
  });
  // A step is trusted no further than the prior's own deviation.
  const stepsOf = (group: Sensitivity[]): number[] =>
    group.map((one) => clamp(changes[all.indexOf(one)], -one.deviation, one.deviation));
  const deviationsOf = (group: Sensitivity[]): number[] =>
    group.map((one) => deviations[all.indexOf(one)] * Math.sqrt(CORRELATED_FRAMES));

  const { material, stiffening, damping, touches } = explanation;
  const [stiffer = 0, damper = 0] = stepsOf(groups.frequency);
  const [logSteps, [poissonStep = 0], touchSteps] = [groups.field, groups.poisson, groups.touches].map(stepsOf);
  const variation = material.variation && {
    ...material.variation,
    logs: material.variation.logs.map((log, j) => log + (logSteps[j] ?? 0)),
  };
  return {
    explanation: {
      ...explanation,
      material:
        freedom.field || freedom.poisson
          ? {
              ...material,
              variation,
              poisson: freedom.poisson ? clamp(material.poisson + poissonStep, ...POISSON_RANGE) : material.poisson,
            }
          : material,
      support: moves?.moved([...stepsOf(groups.plane), 0, 0]) ?? explanation.support,
      stiffening:
        stiffening *
        Math.exp(
          stiffer -
            innerProduct(
              stepsOf(all),
              all.map(({ overall = 0 }) => overall),
            ),
        ),
      damping: damping * Math.exp(damper),
      touches: touches.map((touch, c) => ({
        ...touch,
        at: nearestOf(surface, add(touch.at, scale(pointAt(touchSteps, 2 * c), elastic.size))),
        direction: normalize(add(directionOf(touch, fit.pushes[c]), pointAt(touchSteps, 2 * c + 1))),
      })),
    },
    deviations: {
      stiffening: deviationsOf(groups.frequency)[0] ?? Infinity,
      damping: deviationsOf(groups.frequency)[1] ?? Infinity,
      field: deviationsOf(groups.field),
      poisson: deviationsOf(groups.poisson)[0] ?? Infinity,
    },
  };
}

/** The logarithms of the modulus and of the damping. */
function ofFrequency({ oscillators, motion }: ExplainedMotion): Sensitivity[] {
  const parts = motion.map((_, t) => dynamicForces(oscillators, motion, t));
  const identity = (sign: number): Matrix => diagonalMatrix(oscillators.frequencies.map(() => sign));
  return [
    { needed: identity(-1), amounts: parts.map(({ inertia }) => inertia), toward: 0, deviation: PRIOR.stiffening },
    { needed: identity(1), amounts: parts.map(({ drag }) => drag), toward: 0, deviation: PRIOR.damping },
  ];
}

/** The logarithm at each centre, which is held toward 0: a uniform body. */
function ofField(explainer: Explainer, material: Material, fit: ExplainedMotion): Sensitivity[] {
  const { variation } = material;
  if (!variation) return [];
  const { body } = explainer;
  const shares = blendWeights(variation, tetrahedronCenters(body.volume, range(body.elastic.elementCount)));
  return body.stiffnessChanges(fit.modes.shapes, lameParameters(material), shares).map((resistances, j) => ({
    ...relatively(resisting(explainer, fit, resistances), fit.motion),
    toward: -variation.logs[j],
    deviation: PRIOR.field,
  }));
}

function ofPoisson(explainer: Explainer, material: Material, fit: ExplainedMotion): Sensitivity {
  const { young, poisson } = material;
  const slopes = {
    lambda: (young * (1 + 2 * poisson ** 2)) / ((1 + poisson) * (1 - 2 * poisson)) ** 2,
    mu: -young / (2 * (1 + poisson) ** 2),
  };
  const everywhere = matrixOf(explainer.body.elastic.elementCount, 1, () => 1);
  const [resistances] = explainer.body.stiffnessChanges(fit.modes.shapes, slopes, everywhere);
  return {
    ...relatively(resisting(explainer, fit, resistances), fit.motion),
    toward: USUAL_MATERIAL.poisson - poisson,
    deviation: PRIOR.poisson,
  };
}

/** Its place, in body sizes along each axis, and then its direction. */
function ofTouch(explainer: Explainer, touch: Touch, fit: ExplainedMotion, c: number): Sensitivity[] {
  const { elastic } = explainer.body;
  const here = fingertipLoads(elastic, touch.at);
  const pushes = fit.pushes[c].map((push) => Float64Array.from(push));
  const places = range(3).map((axis) => {
    const there = fingertipLoads(elastic, touch.at.map((x, i) => x + (i === axis ? NUDGE * elastic.size : 0)) as Vec3);
    const resistances = here.map((load, i) => difference(load, there[i]).map((change) => change / NUDGE));
    return {
      ...resisting(explainer, fit, fromColumns(resistances)),
      amounts: pushes,
      toward: 0,
      deviation: PRIOR.place,
    };
  });
  const direction = directionOf(touch, fit.pushes[c]);
  const along = fit.pushes[c].map((push) => Float64Array.of(-dot(push, direction)));
  const turns = range(3).map((axis) => ({
    needed: reshape(rowOf(fit.drives[c], axis), 1),
    amounts: along,
    toward: 0,
    deviation: PRIOR.direction,
  }));
  return [...places, ...turns];
}

/** By central differences over one element, since a mesh is held only at its vertices. */
function ofPlane(
  { body, embedding }: Explainer,
  moves: PlaneMoves,
  { modes, shapes, motion }: ExplainedMotion,
  isStand: boolean,
): Sensitivity[] {
  const [{ size }, spacing] = [body.elastic, moves.unit];
  return range(isStand ? 1 : 3).map((way) => {
    const [ahead, behind] = [1, -1].map((sign) => {
      body.hold(moves.moved(range(3).map((other) => (other === way ? sign * PLANE_STEP : 0))));
      return body.respond(modes.forces).data;
    });
    const change = { ...modes.forces, data: difference(ahead, behind).map((move) => move / (2 * PLANE_STEP)) };
    const needed = transposedMultiply(modes.forces, change);
    needed.data.forEach((value, i) => (needed.data[i] = -value));
    const outside = multiply(shapes, needed);
    addScaled(outside.data, 1, shapesAt(embedding, change).data);
    const { usual, deviation } = PLANE_PRIOR.stand;
    const prior = isStand
      ? { toward: (usual * size) / spacing - moves.depth, deviation: (deviation * size) / spacing }
      : { toward: 0, deviation: PLANE_PRIOR.clamp };
    return { ...relatively({ needed, outside }, motion), ...prior };
  });
}

/**
 * A change of stiffness, apart from what it does to the body as a whole. Softening everything would make every force
 * smaller, those that the model lacks too, and so would pass for a better fit.
 */
function relatively(
  { needed, outside }: Pick<Sensitivity, 'needed' | 'outside'>,
  motion: Float64Array[],
): Omit<Sensitivity, 'toward' | 'deviation'> {
  const overall =
    sum(motion.map((z) => innerProduct(z, times(needed, z)))) / sum(motion.map((z) => innerProduct(z, z)));
  for (let i = 0; i < needed.rows; i++) needed.data[i * (needed.columns + 1)] -= overall;
  return { needed, outside, overall, amounts: motion };
}

/** Forces against the motion: the modes need them made up for, and the rest of the body gives way to them. */
function resisting(
  { body, embedding }: Explainer,
  { modes, shapes }: ExplainedMotion,
  resistances: Matrix,
): Pick<Sensitivity, 'needed' | 'outside'> {
  const needed = transposedMultiply(modes.shapes, resistances);
  const responses = shapesAt(embedding, body.respond(resistances));
  const outside = multiply(shapes, needed);
  addScaled(outside.data, -1, responses.data);
  return { needed, outside };
}

/** The touch's own, or else the principal direction of its forces, signed like their sum. */
function directionOf({ direction }: Touch, pushes: Vec3[]): Vec3 {
  if (length(direction) > 0) return direction;
  const forces = fromRows(pushes);
  const principal = pointAt(columnsOf(symmetricEigen(transposedMultiply(forces, forces)).vectors)[0], 0);
  return scale(principal, Math.sign(dot(principal, pushes.reduce(add))) || 1);
}

function nearestOf(points: Float64Array, place: Vec3): Vec3 {
  return pointAt(
    points,
    leastBy(range(points.length / 3), (i) => distance(pointAt(points, i), place)),
  );
}
