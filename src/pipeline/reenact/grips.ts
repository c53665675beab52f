import { patchAround } from '../../fem/loads.js';
import { reducedModesOf } from '../../fem/reduced/modes.js';
import { RIGID_UNKNOWNS } from '../../fem/reduced/space.js';
import type { Grip } from '../../fem/scene.js';
import { measurementsOf, normalEquations } from '../../fields/measurements.js';
import { viewOfBody } from '../../fields/view.js';
import { invertPose, transformPoints } from '../../geometry/pose.js';
import { embedPoints } from '../../geometry/queries/embedding.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { farthestPoints } from '../../geometry/sampling.js';
import { boundaryTriangles } from '../../geometry/volume.js';
import { whitening } from '../../numerics/decompositions.js';
import {
  joinColumns,
  matrixOf,
  multiply,
  reshape,
  scaleRows,
  selectRows,
  transposedMultiply,
  transposedTimes,
  type Matrix,
} from '../../numerics/matrix.js';
import { leastBy, mean, range, spread } from '../../numerics/statistics.js';
import { cross, distance, dot, normalize, pointAt, subtract, type Vec3 } from '../../numerics/vec3.js';
import { difference } from '../../numerics/vector.js';
import { shapesAt } from '../identify/measurements.js';
import { GRIP_RADIUS } from '../identify/physics.js';
import type { Views } from '../lift/views.js';
import { chooseGrips, type GripProblem, type Move } from './grip-search.js';
import type { Stage } from './stage.js';
import type { Flight } from './surroundings.js';

const SITES = 60;
/** The clip is cut into this many moves. */
const MOVES = 10;
/** How firmly a table may hold the body back over one move, in stiffnesses of its lowest mode. */
const FOUNDATIONS = [0.02, 0.15, 1, 6];
/** A pinch keeps this share of a grip's radius from turning, which must hold at least so many vertices. */
const PINCH = { share: 0.75, vertices: 4 };

/** Where hands may hold a free body, and the drag that stands in for a table's friction. */
export interface Handling {
  grips: Grip[];
  drag: number;
}

/** The likeliest ways with one, two and three hands, both with and without the places that fingertips were seen at. */
export function proposeGrips(stage: Stage, touched: Vec3[], end: number): Handling[] {
  const { space, volume, masses, material } = stage.body;
  const { positions } = volume;
  const radius = 2 * GRIP_RADIUS * space.radius;
  const surface = farthestPoints(positions, [...new Set(boundaryTriangles(volume))], SITES);
  const sites = [...touched, ...surface.map((vertex) => pointAt(positions, vertex))]
    .map((at) => ({ at, patch: patchAround(positions, masses, at, radius) }))
    .filter(({ patch }) => patch.vertices.length > 0);

  const elastic = reducedModesOf(stage.body, material);
  const modes = joinColumns(rigidModes(positions, masses), multiply(space.basisAt(positions), elastic.shapes));
  const byVertex = reshape(modes.data, 3 * modes.columns);
  const keys = spread(
    stage.views.frames.filter(({ index }) => index < end),
    MOVES + 1,
  );
  const problem: GripProblem = {
    stiffnesses: [...new Float64Array(RIGID_UNKNOWNS), ...elastic.frequencies.map((frequency) => frequency ** 2)],
    sites: sites.map(({ patch }) =>
      reshape(transposedTimes(selectRows(byVertex, patch.vertices), patch.shares), modes.columns),
    ),
    moves: movesOf(stage, modes, keys),
    areApart: (a, b) => distance(sites[a].at, sites[b].at) > 2 * radius,
  };
  const seconds = mean(problem.moves.map((move) => move.seconds));
  const drags = FOUNDATIONS.map((share) => share * elastic.frequencies[0] ** 2 * seconds);
  const seen = range(sites.length).filter((site) => touched.includes(sites[site].at));
  const choices = (seen.length > 0 ? [seen, []] : [seen]).flatMap((included) => chooseGrips(problem, drags, included));
  const names = choices.map(({ sites: chosen, drag }) => `${chosen.toSorted().join()} ${drag}`);
  return choices
    .filter((_, i) => names.indexOf(names[i]) === i)
    .map((choice) => ({
      grips: choice.sites.map((site) => ({ at: sites[site].at, radius, from: 0, until: Infinity })),
      drag: choice.drag,
    }));
}

/** The smaller parts that the same hands would pinch. Undefined if the mesh is too coarse for that. */
export function pinches({ body: { volume, masses } }: Stage, grips: Grip[]): Grip[] | undefined {
  const smaller = grips.map((grip) => ({ ...grip, radius: PINCH.share * grip.radius }));
  const countIn = ({ at, radius }: Grip): number => patchAround(volume.positions, masses, at, radius).vertices.length;
  return smaller.every((grip) => countIn(grip) >= PINCH.vertices) ? smaller : undefined;
}

/** The replay between some frames, in modes that turn with the body. */
function movesOf(stage: Stage, modes: Matrix, keys: Views['frames']): Move[] {
  const { volume, masses } = stage.body;
  const { points } = stage.views;
  const atPoints = shapesAt(embedPoints(volume, points), modes);
  const coordinatesOf = (u: Float64Array): Float64Array =>
    transposedTimes(
      modes,
      u.map((move, i) => move * masses[Math.floor(i / 3)]),
    );
  return keys.slice(1).map(({ index, view }, i) => {
    const { pose } = stage.frames[index];
    const [before, now] = [keys[i].index, index].map((frame) =>
      transformPoints(invertPose(pose), stage.shapeAt(frame)),
    );
    const seen = measurementsOf(viewOfBody({ ...view, edges: [] }, pose), points, points);
    const weights = seen.targets.map(() => 1 / view.observations.length);
    return {
      seconds: (index - keys[i].index) * stage.step,
      state: coordinatesOf(difference(now, volume.positions)),
      change: coordinatesOf(difference(now, before)),
      visibility: normalEquations(seen, weights, atPoints, new Float64Array(points.length)).H,
    };
  });
}

/** Three shifts and three turns, as columns of unit modal mass. */
function rigidModes(positions: Float64Array, masses: Float64Array): Matrix {
  const center = centroidOf(positions, masses);
  const motions = matrixOf(positions.length, RIGID_UNKNOWNS, (row, motion) => {
    const axis = range(3).map((i) => Number(i === motion % 3)) as Vec3;
    return (motion < 3 ? axis : cross(axis, subtract(pointAt(positions, Math.floor(row / 3)), center)))[row % 3];
  });
  const weighted = reshape(scaleRows(reshape(motions.data, 3 * RIGID_UNKNOWNS), masses).data, RIGID_UNKNOWNS);
  return multiply(motions, whitening(transposedMultiply(motions, weighted), 1e-12));
}

/** What holds a body up until it is dropped: a hand above its centre of mass. None if it is falling from the start. */
export function gripBefore({ body: { volume, masses, space }, step }: Stage, { release, table }: Flight): Grip[] {
  if (release === 0) return [];
  const center = centroidOf(volume.positions, masses);
  const tilt = (point: Vec3): number => -dot(table.normal, normalize(subtract(point, center)));
  const at = leastBy(
    [...new Set(boundaryTriangles(volume))].map((vertex) => pointAt(volume.positions, vertex)),
    tilt,
  );
  return [{ at, radius: 2 * GRIP_RADIUS * space.radius, from: 0, until: release * step }];
}
