import type { ElasticBody } from '../../fem/body.js';
import { directionsAllRound, lowestAlong, restingPlanes } from '../../geometry/resting-planes.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { selectPoints } from '../../geometry/sampling.js';
import { heldPoints, type Support } from '../../geometry/support.js';
import { reshape, times } from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/statistics.js';
import { add, dot, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import { innerProduct } from '../../numerics/vector.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { SupportKind } from './physics.js';

/** A support that the world would give. */
export interface Proposal {
  kind: SupportKind;
  support: Support;
}

const MOST_STANDS = 5;
const SAME_AXIS = 0.995;
/** Of the squared size. A body that touches its plane over less would topple. */
const LEAST_FOOTPRINT = 0.004;
/** How far up from its plane a body may be stuck, as shares of its size. */
const STAND_HEIGHTS = [0.03, 0.08];
/**
 * A plane is a stand if its normal is within this cosine of up. A silhouette's is known; for a mesh it is guessed, since
 * people film upright and from a little above.
 */
const LEVEL = { known: 0.95, guessed: 0.45 };
const CLAMP_DIRECTIONS = 60;
const MOST_CLAMPS = 6;
/**
 * A clamp that points within this cosine of the view would grip a silhouette's near side, and hide it. The fit favours
 * such a clamp all the same, since nothing is seen to move on a plain surface.
 */
const IN_FRONT = 0.7;
/** Clamps are tried only if the cosine between their directions is below this. */
const DISTINCT = 0.85;
/** What is held moves less than this share of the body's mean motion. The coarse fit lets held parts wander. */
const STILL = { stand: 0.5, anywhere: 0.8, clamp: 0.25 };
/** Of the body's size. A clamp that only grazes the body would be a hinge, as soft as the mesh happens to make it. */
export const LEAST_GRIP = 0.03;
/** The depths tried where the coarse fit does not show one. */
const UNSEEN_GRIPS = [LEAST_GRIP, 0.1, 0.2];
/** Held at fewer vertices, a body could still swing freely. */
const FEWEST_HELD = 4;

/**
 * The planes that the body may stand on, hidden feet included, and the largest parts that a clamp may hold.
 * @param motion how far each vertex moves in the picture
 */
export function proposeSupports(
  { volume: { positions }, masses, size }: ElasticBody,
  { surface, source, camera, ground }: Pick<RestShape, 'surface' | 'source' | 'camera' | 'ground'>,
  motion: number[],
): Proposal[] {
  const [, down, forward] = camera.rotation;
  const usual = innerProduct(motion, masses) / sum(masses);
  // The coarse fit wanders with the part that moves most, even if that is as light as a tail.
  const typical = Math.sqrt(sum(motion.map((moved, vertex) => moved ** 2 * masses[vertex])) / sum(masses));
  const isMostlyStill = (support: Support): boolean => {
    const held = heldPoints(support, positions);
    const heldMasses = masses.map((mass, vertex) => mass * held[vertex]);
    return innerProduct(motion, heldMasses) < STILL.stand * typical * sum(heldMasses);
  };
  const isStill = (support: Support): boolean =>
    isMostlyStill(support) &&
    heldPoints(support, positions).every((isHeld, vertex) => !isHeld || motion[vertex] < STILL.anywhere * typical);
  const stillest = range(motion.length).sort((a, b) => motion[a] - motion[b]);
  const middleOf = (share: number): Vec3 => {
    const some = stillest.slice(0, Math.ceil(share * stillest.length));
    return centroidOf(
      selectPoints(positions, some),
      Float64Array.from(some, (vertex) => masses[vertex]),
    );
  };
  const resting = restingPlanes(surface.positions, [1, 1 / 2, 1 / 5].map(middleOf)).filter(
    ({ footprint }) => footprint > LEAST_FOOTPRINT,
  );
  // A mesh is mostly modelled upright along one of its axes, and may be sunk into its base.
  const axes = range(source === 'mesh' ? 6 : 0).map(
    (way) => range(3).map((axis) => (axis === way % 3 ? Math.sign(2.5 - way) : 0)) as Vec3,
  );
  const upward = [
    ...(ground ? [ground.up] : []),
    ...resting.map(({ normal }) => normal),
    ...axes.filter((axis) => resting.every(({ normal }) => dot(normal, axis) < SAME_AXIS)),
  ];
  const isOutOfSight = (normal: Vec3): boolean => source === 'mesh' || dot(normal, forward) < IN_FRONT;
  const planes = upward
    .filter(isOutOfSight)
    .map((normal) =>
      STAND_HEIGHTS.map((height) =>
        halfSpaceHolding(positions, normal, lowestAlong(normal, surface.positions) + height * size),
      ),
    );
  const standsWhere = (isLikely: (support: Support) => boolean): Support[] =>
    planes
      .map((supports) => supports.filter(isLikely))
      .filter((supports) => supports.length > 0)
      .slice(0, MOST_STANDS)
      .flat();
  const stands = standsWhere(isStill);

  const clamps = directionsAllRound(CLAMP_DIRECTIONS)
    .filter(isOutOfSight)
    .flatMap((normal) => {
      const lowest = lowestAlong(normal, positions);
      const shallowest = lowest + LEAST_GRIP * size;
      const { level, count } = stillDepth(positions, normal, motion, STILL.clamp * usual);
      if (count >= FEWEST_HELD && level >= shallowest)
        return { normal, count, cuts: [level, Math.max(shallowest, (level + lowest) / 2)] };
      if (stands.length > 0) return [];
      // With nothing to stand on, an end must be held. One with no tracks swings round with the rest in the coarse fit.
      const cuts = UNSEEN_GRIPS.map((depth) => lowest + depth * size).filter((cut) =>
        isStill(halfSpaceHolding(positions, normal, cut)),
      );
      return cuts.length > 0 ? { normal, count, cuts } : [];
    })
    .sort((a, b) => b.count - a.count);
  const distinct: typeof clamps = [];
  for (const clamp of clamps)
    if (distinct.length < MOST_CLAMPS && distinct.every(({ normal }) => dot(normal, clamp.normal) < DISTINCT))
      distinct.push(clamp);

  const isLevel = ({ planes = [] }: Support): boolean =>
    ground
      ? dot(planes[0].normal, ground.up) > LEVEL.known
      : dot(planes[0].normal, normalize(add(scale(down, 2), forward))) < -LEVEL.guessed;
  // A foot with no tracks swings with its leg in the coarse fit. That must not rule out the table: the physics can tell.
  const doubtful = stands.some(isLevel) ? [] : standsWhere((support) => isLevel(support) && isMostlyStill(support));
  return [
    ...[...stands, ...doubtful].map((support): Proposal => ({ kind: isLevel(support) ? 'stand' : 'clamp', support })),
    ...distinct.flatMap(({ normal, cuts }) =>
      cuts.map((cut): Proposal => ({ kind: 'clamp', support: halfSpaceHolding(positions, normal, cut) })),
    ),
  ];
}

/** All below `level` along the normal; and more, if that would not hold the mesh. */
export function halfSpaceHolding(positions: Float64Array, normal: Vec3, level: number): Support {
  const heights = times(reshape(positions, 3), normal).sort();
  const least =
    (heights[FEWEST_HELD - 1] + (heights.find((height) => height > heights[FEWEST_HELD - 1]) ?? Infinity)) / 2;
  return { boxes: [], balls: [], planes: [{ point: scale(normal, Math.max(level, least)), normal }] };
}

/** The support, made deep enough to hold this mesh if it is a plane. */
export function holding(support: Support, positions: Float64Array): Support {
  const [plane] = support.planes ?? [];
  return plane ? halfSpaceHolding(positions, plane.normal, dot(plane.normal, plane.point)) : support;
}

/** How far along a normal nine in ten of the vertices stay still, and how many lie that far. */
function stillDepth(
  positions: Float64Array,
  normal: Vec3,
  motion: number[],
  limit: number,
): { level: number; count: number } {
  const heights = times(reshape(positions, 3), normal);
  const upward = range(motion.length).sort((a, b) => heights[a] - heights[b]);
  let [moving, count] = [0, 0];
  upward.forEach((vertex, i) => {
    if (motion[vertex] > limit) moving++;
    else if (moving <= i / 10) count = i + 1;
  });
  return { level: heights[upward[Math.max(0, count - 1)]], count };
}
