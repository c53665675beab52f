import type { ElasticBody } from '../../../fem/body.js';
import { Minimizer } from '../../../fem/minimizer.js';
import { onMesh, type PointPotential } from '../../../fem/point-potential.js';
import { embedPoints, interpolate } from '../../../geometry/queries/embedding.js';
import { selectPoints } from '../../../geometry/sampling.js';
import { range, spread } from '../../../numerics/statistics.js';
import { addScaled } from '../../../numerics/vector.js';
import type { Progress } from '../../reporter.js';
import type { Trajectory } from './trajectories.js';

/** Of all the springs together, in units of Young's modulus times the body's size: far stiffer than the body. */
const STIFFNESS = 1000;
/** More points than this for each vertex add time and no shape. */
const POINTS_PER_VERTEX = 3;
/** As a share of the body's size. */
const TOLERANCE = 1e-6;
const MAX_ITERATIONS = 60;

/**
 * A trajectory's displacements at another mesh's vertices. Within a volume mesh they are interpolated. A surface or
 * bare points say nothing of what lies between them, so elasticity fills that in.
 * @param held 1 for each vertex that stays still
 */
export function carryOnto(
  body: ElasticBody,
  held: Uint8Array,
  { rest, mesh, displacements }: Trajectory,
  progress: Progress,
): Float64Array[] {
  const { positions } = body.volume;
  const holding = (u: Float64Array): Float64Array => u.map((value, i) => (held[Math.floor(i / 3)] ? 0 : value));
  if (mesh?.volume) {
    if (rest.length === positions.length && rest.every((value, i) => value === positions[i]))
      return displacements.map(holding);
    const embedding = embedPoints(mesh.volume, positions);
    return displacements.map((u) => holding(interpolate(embedding, u)));
  }
  const chosen = spread(range(rest.length / 3), POINTS_PER_VERTEX * body.vertexCount);
  const points = selectPoints(rest, chosen);
  const carried = { points, embedding: embedPoints(body.volume, points) };
  const minimizer = new Minimizer(body, held);
  const u = new Float64Array(positions.length);
  return displacements.map((moved, frame) => {
    const pull = springsTo(
      addScaled(selectPoints(moved, chosen), 1, points),
      (STIFFNESS * body.material.young * body.size) / chosen.length,
    );
    minimizer.minimize([body, onMesh(pull, carried)], u, {
      tolerance: TOLERANCE * body.size,
      maxIterations: MAX_ITERATIONS,
    });
    progress((frame + 1) / displacements.length);
    return u.slice();
  });
}

/** stiffness / 2 |x - target|^2 */
function springsTo(targets: Float64Array, stiffness: number): PointPotential {
  const block = Float64Array.of(stiffness, 0, 0, 0, stiffness, 0, 0, 0, stiffness);
  return {
    energy: (positions, gradient) =>
      positions.reduce((energy, x, i) => {
        gradient[i] += stiffness * (x - targets[i]);
        return energy + (stiffness * (x - targets[i]) ** 2) / 2;
      }, 0),
    hessianBlocks: (positions, add) => range(positions.length / 3).forEach((point) => add(point, block)),
  };
}
