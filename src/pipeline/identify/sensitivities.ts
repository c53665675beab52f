import { lameParameters, type Material } from '../../fem/neo-hookean.js';
import { blendWeights } from '../../fem/stiffness-field.js';
import { tetrahedronCenters } from '../../geometry/volume.js';
import { symmetricEigen } from '../../numerics/decompositions.js';
import {
  columnsOf,
  diagonalMatrix,
  fromColumns,
  fromRows,
  matrixOf,
  multiply,
  quadraticForm,
  reshape,
  rowOf,
  sliceColumns,
  transposedMultiply,
  transposedTimes,
  type Matrix,
} from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/statistics.js';
import { add, dot, length, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { addScaled, difference, innerProduct } from '../../numerics/vector.js';
import { USUAL_MATERIAL } from './defaults.js';
import type { ExplainedMotion, Explainer, Touch } from './explanation.js';
import { fingertipLoads } from './fingertip.js';
import { shapesAt } from './measurements.js';
import type { PlaneMoves } from './plane-moves.js';
import { dynamicForces } from './smoother.js';

/** How a change of one parameter shows: as a load on the body, in proportion to some numbers in each frame. */
export interface Sensitivity {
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

/** The few directions among the modes in which the body moves, as columns, and each frame's amount of them. */
interface Principal {
  directions: Matrix;
  amounts: Float64Array[];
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
/** Of the body's size: the finite difference in a touch's place. */
const NUDGE = 0.005;
const PLANE_STEP = 0.5;
/** A direction of the motion that is less than this share of the largest is below what the model can tell. */
const SLIGHT = 0.02;

/** The logarithms of the modulus and of the damping. */
export function ofFrequency({ oscillators, motion }: ExplainedMotion): Sensitivity[] {
  const parts = motion.map((_, t) => dynamicForces(oscillators, motion, t));
  const identity = (sign: number): Matrix => diagonalMatrix(oscillators.frequencies.map(() => sign));
  return [
    { needed: identity(-1), amounts: parts.map(({ inertia }) => inertia), toward: 0, deviation: PRIOR.stiffening },
    { needed: identity(1), amounts: parts.map(({ drag }) => drag), toward: 0, deviation: PRIOR.damping },
  ];
}

/** The logarithm at each centre, which is held toward 0: a uniform body. */
export function ofField(explainer: Explainer, material: Material, fit: ExplainedMotion): Sensitivity[] {
  const { variation } = material;
  if (!variation) return [];
  const { body } = explainer;
  const shares = blendWeights(variation, tetrahedronCenters(body.volume, range(body.elastic.elementCount)));
  const principal = principalOf(fit);
  const moving = multiply(fit.modes.shapes, principal.directions);
  return body.stiffnessChanges(moving, lameParameters(material), shares).map((resistances, j) => ({
    ...relatively(resisting(explainer, fit, resistances), principal),
    toward: -variation.logs[j],
    deviation: PRIOR.field,
  }));
}

export function ofPoisson(explainer: Explainer, material: Material, fit: ExplainedMotion): Sensitivity {
  const { young, poisson } = material;
  const slopes = {
    lambda: (young * (1 + 2 * poisson ** 2)) / ((1 + poisson) * (1 - 2 * poisson)) ** 2,
    mu: -young / (2 * (1 + poisson) ** 2),
  };
  const everywhere = matrixOf(explainer.body.elastic.elementCount, 1, () => 1);
  const principal = principalOf(fit);
  const moving = multiply(fit.modes.shapes, principal.directions);
  const [resistances] = explainer.body.stiffnessChanges(moving, slopes, everywhere);
  return {
    ...relatively(resisting(explainer, fit, resistances), principal),
    toward: USUAL_MATERIAL.poisson - poisson,
    deviation: PRIOR.poisson,
  };
}

/**
 * Its place, in body sizes along each axis, and then its direction.
 * @param unseen a unit vector along which it is believed not to push
 */
export function ofTouch(
  explainer: Explainer,
  touch: Touch,
  fit: ExplainedMotion,
  c: number,
  unseen: Vec3 = [0, 0, 0],
): Sensitivity[] {
  const { elastic } = explainer.body;
  const here = fingertipLoads(elastic, touch.at);
  const pushes = fit.pushes[c].map((push) => Float64Array.from(push));
  const resistances = range(3).flatMap((axis) => {
    const there = fingertipLoads(elastic, touch.at.map((x, i) => x + (i === axis ? NUDGE * elastic.size : 0)) as Vec3);
    return here.map((load, i) => difference(load, there[i]).map((change) => change / NUDGE));
  });
  const all = resisting(explainer, fit, fromColumns(resistances));
  const places = range(3).map((axis) => {
    const [needed, outside] = [all.needed, all.outside].map((matrix) => sliceColumns(matrix, 3 * axis, 3 * axis + 3));
    return { needed, outside, amounts: pushes, toward: 0, deviation: PRIOR.place };
  });
  const direction = directionOf(touch, fit.pushes[c]);
  const along = fit.pushes[c].map((push) => Float64Array.of(-dot(push, direction)));
  const turns = range(3).map((axis) => ({
    needed: reshape(rowOf(fit.drives[c], axis), 1),
    amounts: along,
    toward: -dot(direction, unseen) * unseen[axis],
    deviation: PRIOR.direction,
  }));
  return [...places, ...turns];
}

/** By central differences over one element, since a mesh is held only at its vertices. */
export function ofPlane(
  { body, embedding }: Explainer,
  moves: PlaneMoves,
  fit: ExplainedMotion,
  isStand: boolean,
): Sensitivity[] {
  const { modes, shapes } = fit;
  const principal = principalOf(fit);
  const loads = multiply(modes.forces, principal.directions);
  const [{ size }, spacing] = [body.elastic, moves.unit];
  return range(isStand ? 1 : 3).map((way) => {
    const [ahead, behind] = [1, -1].map((sign) => {
      body.hold(moves.moved(range(3).map((other) => (other === way ? sign * PLANE_STEP : 0))));
      return body.respond(loads).data;
    });
    const change = { ...loads, data: difference(ahead, behind).map((move) => move / (2 * PLANE_STEP)) };
    const needed = transposedMultiply(modes.forces, change);
    needed.data.forEach((value, i) => (needed.data[i] = -value));
    const outside = multiply(shapes, needed);
    addScaled(outside.data, 1, shapesAt(embedding, change).data);
    const { usual, deviation } = PLANE_PRIOR.stand;
    const prior = isStand
      ? { toward: (usual * size) / spacing - moves.depth, deviation: (deviation * size) / spacing }
      : { toward: 0, deviation: PLANE_PRIOR.clamp };
    return { ...relatively({ needed, outside }, principal), ...prior };
  });
}

/**
 * A change of stiffness, apart from what it does to the body as a whole. Softening everything would make every force
 * smaller, those that the model lacks too, and so would pass for a better fit.
 */
function relatively(
  { needed, outside }: Pick<Sensitivity, 'needed' | 'outside'>,
  { directions, amounts }: Principal,
): Omit<Sensitivity, 'toward' | 'deviation'> {
  const within = transposedMultiply(directions, needed);
  const overall = sum(amounts.map((z) => quadraticForm(within, z))) / sum(amounts.map((z) => innerProduct(z, z)));
  addScaled(needed.data, -overall, directions.data);
  return { needed, outside, overall, amounts };
}

/** Forces against the motion: the modes need them made up for, and the rest of the body gives way to them. */
function resisting(
  { body, embedding }: Explainer,
  { modes, shapes }: ExplainedMotion,
  resistances: Matrix,
): Required<Pick<Sensitivity, 'needed' | 'outside'>> {
  const needed = transposedMultiply(modes.shapes, resistances);
  const responses = shapesAt(embedding, body.respond(resistances, 'rough'));
  const outside = multiply(shapes, needed);
  addScaled(outside.data, -1, responses.data);
  return { needed, outside };
}

/** The touch's own, or else the principal direction of its forces, signed like their sum. */
export function directionOf({ direction }: Touch, pushes: Vec3[]): Vec3 {
  if (length(direction) > 0) return direction;
  const forces = fromRows(pushes);
  const principal = pointAt(columnsOf(symmetricEigen(transposedMultiply(forces, forces)).vectors)[0], 0);
  return scale(principal, Math.sign(dot(principal, pushes.reduce(add))) || 1);
}

/** Each shape that a change of stiffness acts on costs a solve, and there are about half as many of these as modes. */
function principalOf({ motion }: ExplainedMotion): Principal {
  const { values, vectors } = symmetricEigen(transposedMultiply(fromRows(motion), fromRows(motion)));
  const directions = sliceColumns(vectors, 0, values.filter((value) => value >= SLIGHT ** 2 * values[0]).length);
  return { directions, amounts: motion.map((z) => transposedTimes(directions, z)) };
}
