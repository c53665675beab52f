import { bodyOf, type BodyData, type ElasticBody } from '../../fem/body.js';
import { LoadSolver, REACH, type TestLoads } from '../../fem/load-solver.js';
import { farthestPoints } from '../../geometry/sampling.js';
import { isFree, type Support } from '../../geometry/support.js';
import { fromRows } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { range, spread } from '../../numerics/statistics.js';
import { pointAt, type Vec3 } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';
import { solvedFrames, type Lift } from '../lift/index.js';
import type { Progress } from '../reporter.js';
import type { WorkerPool } from '../workers/pool.js';
import { defineTask } from '../workers/task.js';

export interface SimulatedLoads {
  /** Displacements to train on, without rigid motion. */
  training: Float64Array[];
  /** Pokes on which the model's sizes are chosen. */
  validation: TestLoads;
}

const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** A free body is dented where a held one would bend, and a dent says little of the next one. */
const FREE_POKES_FACTOR = 2.5;
/**
 * Some loads are applied again, faintly. In the stiffness norm a wide swing is nearly all its shortening, which would hide
 * how a thin stem bends.
 */
const FAINT = { loads: 12, factor: 0.02 };
const FILMED_LOADS = 5;
const FILMED_FACTORS = [-1, -0.5, 1.5];

/**
 * Full FEM under loads that were not filmed: those that were, reversed and scaled; gravity along each axis; pushes
 * along each axis where fingertips `touched`; and `pokes` pokes spread over the surface, some in pairs. With no pokes,
 * there are no loads at all.
 */
export async function simulateLoads(
  solid: BodyData,
  lift: Pick<Lift, 'support' | 'frames'>,
  { pokes, touched }: { pokes: number; touched: Vec3[] },
  seed: number,
  pool: WorkerPool,
  progress: Progress,
): Promise<SimulatedLoads> {
  if (pokes === 0) return { training: [], validation: { pokes: [] } };
  const [body, random] = [bodyOf(solid), new Random(seed)];
  const { positions } = body.volume;
  const solver = new LoadSolver(body, lift.support, random);
  const scaled = (forces: Float64Array, factor: number): Float64Array => forces.map((force) => factor * force);

  const count = isFree(lift.support) ? Math.round(FREE_POKES_FACTOR * pokes) : pokes;
  const loads = farthestPoints(positions, solver.surface, count).map(
    (vertex) => solver.pokeAt(pointAt(positions, vertex)).forces,
  );
  const order = random.permutation(loads.length);
  for (let pair = 0; pair < Math.floor(order.length / 6); pair++) {
    loads.push(scaled(addScaled(loads[order[2 * pair]].slice(), 1, loads[order[2 * pair + 1]]), 0.7));
  }
  for (const place of touched) loads.push(...AXES.map((axis) => solver.pokeAt(place, axis).forces));
  for (const way of isFree(lift.support) ? [] : range(6)) {
    const weight = positions.map((_, i) =>
      i % 3 === way % 3 ? (way < 3 ? 1 : -1) * body.masses[Math.floor(i / 3)] : 0,
    );
    loads.push(scaled(weight, solver.factorFor(weight)));
  }
  for (const forces of filmedLoads(body, lift)) {
    const limit = Math.min(1, solver.factorFor(forces, REACH.most));
    loads.push(...FILMED_FACTORS.map((factor) => scaled(forces, factor * limit)));
  }
  loads.push(...spread(loads, FAINT.loads).map((forces) => scaled(forces, FAINT.factor)));

  const responses = pool.start(responseTask, { solid, support: lift.support }, loads);
  const validation = solver.testLoads();
  return { training: (await responses(progress)).filter((u) => u !== undefined), validation };
}

export const responseTask = defineTask(
  import.meta.url,
  'responseTask',
  (shared: { solid: BodyData; support: Support }) => {
    const solver = new LoadSolver(bodyOf(shared.solid), shared.support, new Random(0));
    return (forces: Float64Array) => solver.respond(forces);
  },
);

/** The forces that hold the body in the most distinct of its filmed shapes. */
function filmedLoads(body: ElasticBody, lift: Pick<Lift, 'frames'>): Float64Array[] {
  const size = 3 * body.vertexCount;
  const shapes = [new Float64Array(size), ...spread(solvedFrames(lift), 120).map((frame) => frame.displacement)];
  return farthestPoints(fromRows(shapes).data, range(shapes.length), FILMED_LOADS + 1, size)
    .filter((shape) => shape > 0)
    .map((shape) => body.forcesHolding(shapes[shape]));
}
