import { bodyOf, type BodyData } from '../../fem/body.js';
import { LoadSolver, type Poke, type TestLoads } from '../../fem/load-solver.js';
import { patchWhere, type Loads } from '../../fem/loads.js';
import { reduceBody, type ReducedBody } from '../../fem/reduced/body.js';
import { DEFAULT_CUBATURE } from '../../fem/reduced/cubature.js';
import { ReducedSystem } from '../../fem/reduced/system.js';
import { ConvergenceError, settle, Stepper } from '../../fem/stepper.js';
import { createLatentMap } from '../../fields/latent-map.js';
import { reducedSpaceOf, type Decoder } from '../../fields/model.js';
import { splitOffPose } from '../../geometry/rigid-fit.js';
import { distanceToSupport, type Support } from '../../geometry/support.js';
import { times } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { mean } from '../../numerics/statistics.js';
import { difference, norm } from '../../numerics/vector.js';
import { defineTask } from '../workers/task.js';

export interface ReductionTest {
  error: number;
  /** With the first k basis fields in place of the latent map. Absent if the map is linear itself. */
  linearError?: number;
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

interface ReferenceOrder extends BodyData {
  support: Support;
  seed: number;
}

/** @param volumeVertices of the mesh that the model was trained on */
export function referenceVertices(volumeVertices: number): number {
  return REFINEMENT * volumeVertices;
}

/** @param reach of each poke, as a share of the body's size; by default a random one */
export function referenceOf({ support, seed, ...solid }: ReferenceOrder, reach?: number): Reference {
  return { ...solid, loads: new LoadSolver(bodyOf(solid), support, new Random(seed)).testLoads(reach) };
}

/** The reference needs no model, so it is made while one is trained. */
export const referenceTask = defineTask(
  import.meta.url,
  'referenceTask',
  () => (order: ReferenceOrder) => referenceOf(order),
);

/** Compares a model with full FEM, under new pokes and on a new mesh. */
export const reductionTask = defineTask(
  import.meta.url,
  'reductionTask',
  () =>
    (order: { networks: Decoder; reference: Reference; seed: number }): ReductionTest => {
      const { volume, material, loads } = order.reference;
      const body = reduceBody(
        reducedSpaceOf(order.networks),
        volume,
        material,
        DEFAULT_CUBATURE,
        new Random(order.seed),
      );
      const { latentSize, basisSize } = body.space;
      const latentMap = createLatentMap('linear', latentSize, basisSize, [], new Random(order.seed));
      const linear = { ...body, space: reducedSpaceOf({ ...order.networks, latentMap }) };
      return {
        error: reductionError(body, loads),
        linearError: order.networks.latentMap.kind === 'linear' ? undefined : reductionError(linear, loads),
        pokes: loads.pokes.length,
        vertices: volume.positions.length / 3,
      };
    },
);

/**
 * The mean over some pokes of |reduced - full| / |full|, in displacements without rigid motion. A poke that either
 * solver fails at counts as 1, as standing still does.
 */
export function reductionError(body: ReducedBody, { pokes, seconds }: TestLoads): number {
  const { space, volume, masses } = body;
  const basis = space.basisAt(volume.positions);
  const errors = pokes.map(({ displacement, ...poke }) => {
    if (!displacement) return 1;
    const system = new ReducedSystem(body, pokeLoads(body, poke));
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

/** A poke that acts up to some time, on a body that is held by its own support. */
export function pokeLoads(
  { space, volume, masses }: ReducedBody,
  { patch, newtons }: Omit<Poke, 'forces'>,
  until: number = Infinity,
): Loads {
  return {
    gravity: [0, 0, 0],
    damping: { mass: 0, stiffness: 0 },
    held: patchWhere(volume.positions, masses, (point) => distanceToSupport(space.support, point) === 0),
    forces: [{ patch, at: (time) => (time <= until ? newtons : undefined) }],
    handles: [],
    obstacles: [],
  };
}
