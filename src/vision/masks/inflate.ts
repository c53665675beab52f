import { InputError } from '../../errors.js';
import { triangulateDome, type FlatMesh } from '../../geometry/inflation/dome-mesh.js';
import { placeDomePoints, type DomePoints } from '../../geometry/inflation/dome-points.js';
import { solvePoisson } from '../../geometry/inflation/poisson.js';
import { smoothOutline, type SmoothLoop } from '../../geometry/inflation/smooth-outline.js';
import type { Surface } from '../../geometry/mesh.js';
import type { Mask } from './mask.js';
import { despeckle, traceOutline } from './outline.js';
import { maskArea } from './regions.js';

/** The search for a spacing ends when the number of vertices is off by less than this share. */
const COUNT_TOLERANCE = 0.05;
const MAX_TRIALS = 4;

/** Each step along the rim gives a vertex there and one in each of three rings on both sides, less the grid's loss. */
const VERTICES_PER_RIM_STEP = 3.5;

/** Chords this near to a traced outline, in pixels, cannot cross: its stretches are 0.7 pixels apart or more. */
const TRACED_TOLERANCE = 0.1;

/**
 * Inflates a silhouette to a closed, rounded solid: a disc becomes a ball. Its height is the square root of a Poisson
 * solution, on both sides of z = 0.
 *
 * Positions are in pixels from the picture's top-left corner, with x right, y down and z away from the viewer. Details
 * one pixel wide are left out, and an intricate outline gets the vertices that it needs even if fewer were asked for.
 *
 * @example const surface = inflateSilhouette(mask, { vertices: 12_000 });
 */
export function inflateSilhouette(mask: Mask, { vertices }: { vertices: number }): Surface {
  if (!(vertices >= 4 && vertices < Infinity)) {
    throw new InputError(`A closed surface cannot have ${vertices} vertices. Ask for at least 4.`);
  }
  if (maskArea(mask) === 0) {
    throw new InputError(
      'The silhouette is empty, so there is nothing to inflate. Give a mask or a mesh of the object.',
    );
  }
  const cleaned = despeckle(mask);
  const traced = traceOutline(cleaned);
  const meshWithin = (loops: SmoothLoop[]): FlatMesh | undefined =>
    triangulateDome(choosePoints(cleaned, loops, vertices));
  // Smoothing keeps separate stretches apart, but could tie a knot in a sharp turn.
  const flat =
    meshWithin(smoothOutline(traced)) ??
    meshWithin(traced.map((points) => ({ points, tolerances: points.map(() => TRACED_TOLERANCE) })));
  if (!flat) throw new Error('The traced outline crosses itself.');
  return raiseBothSides(
    flat,
    solvePoisson(flat).map((u) => Math.sqrt(Math.max(u, 0))),
  );
}

function choosePoints(mask: Mask, loops: SmoothLoop[], vertices: number): DomePoints {
  // A hexagonal grid on both sides and the rim give vertices = grid / h^2 + rim / h.
  const grid = (4 / Math.sqrt(3)) * maskArea(mask);
  const rim = VERTICES_PER_RIM_STEP * loops.reduce((sum, loop) => sum + loop.points.length, 0);
  let aim = vertices;
  for (let trial = 1; ; trial++) {
    const points = placeDomePoints(mask, loops, (rim + Math.sqrt(rim ** 2 + 4 * aim * grid)) / (2 * aim));
    const count = points.rim.flat().length + 2 * points.inner.length;
    if (trial === MAX_TRIALS || Math.abs(count / vertices - 1) < COUNT_TOLERANCE) return points;
    aim *= vertices / count;
  }
}

/** The mesh raised to +height, joined along the rim to its mirror image. */
function raiseBothSides({ positions, triangles, onRim }: FlatMesh, heights: Float64Array): Surface {
  const raised = Array.from(positions, (value, i) => (i % 3 === 2 ? heights[(i - 2) / 3] : value));
  const mirrors = Uint32Array.from(onRim, (isOnRim, vertex) =>
    isOnRim ? vertex : raised.push(positions[3 * vertex], positions[3 * vertex + 1], -heights[vertex]) / 3 - 1,
  );
  const both = new Uint32Array(2 * triangles.length);
  both.set(triangles);
  both.set(triangles.map((vertex) => mirrors[vertex]).reverse(), triangles.length);
  return { positions: Float64Array.from(raised), triangles: both };
}
