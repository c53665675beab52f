import { boundsOf, diagonalOf } from '../../../geometry/mesh.js';
import { coverWithBalls, distanceToSupport, NO_SUPPORT, type Support } from '../../../geometry/support.js';
import { range } from '../../../numerics/statistics.js';
import { length, pointAt } from '../../../numerics/vec3.js';
import type { Trajectory } from './trajectories.js';

/** A point that moves less than this share of the body's size is held: files round their coordinates. */
const STILL = 1e-5;
const FEWEST_HELD = 3;
/** In spacings of the vertices: too little to reach the next one. */
const BALL_RADIUS = 0.6;

/** Where the points lie that never move: their bounding box if it holds no others, else small balls. */
export function stillRegion([first, ...others]: Trajectory[], spacing: number): Support {
  const { rest } = first;
  const alike = others.filter((other) => other.rest.length === rest.length);
  const shapes = [first, ...alike].flatMap(({ displacements }) => displacements);
  const limit = STILL * diagonalOf(boundsOf(rest));
  const moves = range(rest.length / 3).map((point) => shapes.some((u) => length(pointAt(u, point)) > limit));
  const still = moves.flatMap((moving, point) => (moving ? [] : [pointAt(rest, point)]));
  if (still.length < FEWEST_HELD) return NO_SUPPORT;
  const box = { boxes: [boundsOf(still.flat())], balls: [] };
  const holdsOthers = moves.some((moving, point) => moving && distanceToSupport(box, pointAt(rest, point)) === 0);
  return holdsOthers ? coverWithBalls(still, BALL_RADIUS * spacing) : box;
}
