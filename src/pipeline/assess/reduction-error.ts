import { bodyOf, type BodyData } from '../../fem/body.js';
import { LoadSolver, type TestLoads } from '../../fem/load-solver.js';
import { patchWhere } from '../../fem/loads.js';
import type { Material } from '../../fem/neo-hookean.js';
import { reduceBody, type ReducedBody } from '../../fem/reduced/body.js';
import { DEFAULT_CUBATURE } from '../../fem/reduced/cubature.js';
import { ReducedSystem } from '../../fem/reduced/system.js';
import { ConvergenceError, settle, Stepper } from '../../fem/stepper.js';
import { reducedSpaceOf, type Networks } from '../../fields/model.js';
import type { Surface } from '../../geometry/mesh.js';
import { splitOffPose } from '../../geometry/rigid-fit.js';
import { distanceToSupport, type Support } from '../../geometry/support.js';
import { times } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { mean } from '../../numerics/statistics.js';
import { difference, norm } from '../../numerics/vector.js';
import { volumeOf } from '../meshing/training-volume.js';
import { defineTask } from '../workers/task.js';

export interface ReductionTest {
  error: number;
  pokes: number;
  /** Of the mesh that it was tested on. */
  vertices: number;
}

/** Full FEM's answers to some pokes, on a mesh of its own. */
export interface Reference extends BodyData {
  loads: TestLoads;
}

/** A field is often nearer to the truth than its own training mesh is, above all by a small support, so a finer one judges it. */
const REFINEMENT = 3;

/** The reference needs no model, so it is made while one is trained. */
export const referenceTask = defineTask(
  import.meta.url,
  'referenceTask',
  () =>
    (order: {
      surface: Surface;
      material: Material;
      support: Support;
      volumeVertices: number;
      seed: number;
    }): Reference => {
      const solid = { volume: volumeOf(order.surface, REFINEMENT * order.volumeVertices), material: order.material };
      return { ...solid, loads: new LoadSolver(bodyOf(solid), order.support, new Random(order.seed)).testLoads() };
    },
);

/** Compares a model with full FEM, under new pokes and on a new mesh. */
export const reductionTask = defineTask(
  import.meta.url,
  'reductionTask',
  () =>
    (order: { networks: Networks; reference: Reference; seed: number }): ReductionTest => {
      const { volume, material, loads } = order.reference;
      const body = reduceBody(
        reducedSpaceOf(order.networks),
        volume,
        material,
        DEFAULT_CUBATURE,
        new Random(order.seed),
      );
      return { error: reductionError(body, loads), pokes: loads.pokes.length, vertices: volume.positions.length / 3 };
    },
);

/**
 * The mean over some pokes of |reduced - full| / |full|, in displacements without rigid motion. A poke that either
 * solver fails at counts as 1, as standing still does.
 */
export function reductionError(body: ReducedBody, { pokes, seconds }: TestLoads): number {
  const { space, volume, masses } = body;
  const basis = space.basisAt(volume.positions);
  const held = patchWhere(volume.positions, masses, (point) => distanceToSupport(space.support, point) === 0);
  const errors = pokes.map(({ patch, newtons, displacement }) => {
    if (!displacement) return 1;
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
  return mean(errors.map((error) => (Number.isFinite(error) ? error : 1)));
}
