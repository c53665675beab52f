import { ElasticBody } from '../../fem/body.js';
import { LoadSolver, type TestLoads } from '../../fem/load-solver.js';
import { patchWhere } from '../../fem/loads.js';
import type { Material } from '../../fem/neo-hookean.js';
import { reduceBody, type ReducedBody } from '../../fem/reduced/body.js';
import { DEFAULT_CUBATURE } from '../../fem/reduced/cubature.js';
import type { ReducedSpace } from '../../fem/reduced/space.js';
import { ReducedSystem } from '../../fem/reduced/system.js';
import { ConvergenceError, settle, Stepper } from '../../fem/stepper.js';
import type { Surface } from '../../geometry/mesh.js';
import { splitOffPose } from '../../geometry/rigid-fit.js';
import { distanceToSupport } from '../../geometry/support.js';
import { times } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { mean } from '../../numerics/statistics.js';
import { difference, norm } from '../../numerics/vector.js';
import { volumeOf } from '../meshing/training-volume.js';
import type { Progress } from '../reporter.js';
import type { Settings } from '../settings.js';

export interface ReductionTest {
  error: number;
  pokes: number;
  /** Of the mesh that it was tested on. */
  vertices: number;
}

/** A field is often nearer to the truth than its own training mesh is, above all by a small support, so a finer one judges it. */
const REFINEMENT = 3;

/** Compares a model with full FEM, under new pokes and on a new mesh. */
export function testReduction(
  space: ReducedSpace,
  surface: Surface,
  material: Material,
  { volumeVertices, seed }: Settings,
  progress: Progress,
): ReductionTest {
  const random = new Random(seed);
  const body = new ElasticBody(volumeOf(surface, REFINEMENT * volumeVertices), material);
  const tests = new LoadSolver(body, space.support, random).testLoads(progress);
  const error = reductionError(reduceBody(space, body.volume, material, DEFAULT_CUBATURE, random), tests);
  return { error, pokes: tests.pokes.length, vertices: body.vertexCount };
}

/**
 * The mean over some pokes of |reduced - full| / |full|, in displacements without rigid motion. A solve that fails
 * counts as standing still. NaN if there are no pokes.
 */
export function reductionError(body: ReducedBody, { pokes, seconds }: TestLoads): number {
  const { space, volume, masses } = body;
  const basis = space.basisAt(volume.positions);
  const held = patchWhere(volume.positions, masses, (point) => distanceToSupport(space.support, point) === 0);
  const errors = pokes.map(({ patch, newtons, displacement }) => {
    const forces = [{ patch, at: () => newtons }];
    const system = new ReducedSystem(body, {
      gravity: [0, 0, 0],
      damping: { mass: 0, stiffness: 0 },
      held,
      forces,
      handles: [],
      obstacles: [],
    });
    try {
      if (seconds) new Stepper(system, 'euler').step(seconds);
      else settle(system);
    } catch (error) {
      if (error instanceof ConvergenceError) return 1;
      throw error;
    }
    const u = times(basis, space.decode(system.state.latent));
    return (
      norm(difference(seconds ? splitOffPose(volume.positions, u, masses).displacement : u, displacement)) /
      norm(displacement)
    );
  });
  return mean(errors);
}
