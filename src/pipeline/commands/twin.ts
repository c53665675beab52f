import { z } from 'zod';
import { InputError } from '../../errors.js';
import type { ReducedSpace } from '../../fem/reduced/space.js';
import type { Timing } from '../../fem/scene.js';
import { settle, Stepper } from '../../fem/stepper.js';
import type { Model } from '../../fields/model.js';
import { twinBodyOf } from '../../fields/twin-body.js';
import { startTwin, type RunningTwin } from '../../fields/twin-simulation.js';
import { SCENE_SCHEMA, sceneOf, type SceneInput } from '../../formats/scene-schema.js';
import type { Surface, Volume } from '../../geometry/mesh.js';
import { tetrahedralize } from '../../geometry/meshing/tetrahedralize.js';
import { transformPoints } from '../../geometry/pose.js';
import { tetrahedronVolumes } from '../../geometry/volume.js';
import { times, type Matrix } from '../../numerics/matrix.js';
import { addScaled } from '../../numerics/vector.js';

/** The object at rest: x, y, z of each vertex, with three vertex numbers for each triangle or four for each tetrahedron. */
export type TwinMesh = { positions: ArrayLike<number> } & (
  { triangles: ArrayLike<number> } | { tetrahedra: ArrayLike<number> }
);

export interface TwinOptions {
  /** The surfaces that the scene's mesh colliders name. */
  colliders?: Record<string, { positions: ArrayLike<number>; triangles: ArrayLike<number> }>;
  /** Chooses cubature points anew, in place of the model's own. */
  seed?: number;
}

/** Of the volume mesh that stands behind a surface. */
const VOLUME_VERTICES = 3000;

/**
 * A model in a scene, simulated one step at a time. Making one takes up to two seconds, and a step about a millisecond.
 *
 * @example
 * const twin = new Twin(model, { positions, triangles }, { gravity: [0, -9.81, 0] });
 * twin.step();
 * draw(twin.positions());
 */
export class Twin {
  private readonly space: ReducedSpace;
  private readonly rest: Float64Array;
  private readonly basis: Matrix;
  private readonly running: RunningTwin;
  private readonly stepper: Stepper;
  private readonly timing?: Timing;

  /**
   * @param scene what a scene file would hold. Stepping may go on past its duration.
   * @throws InputError for a fault in the mesh or the scene; ConvergenceError if it `bearsWeight` on nothing
   */
  constructor(model: Model, mesh: TwinMesh, scene: SceneInput = {}, { colliders = {}, seed }: TwinOptions = {}) {
    const parsed = SCENE_SCHEMA.safeParse(scene);
    if (!parsed.success) throw new InputError(`The scene needs correcting:\n${z.prettifyError(parsed.error)}`);
    const surfaces = Object.entries(colliders).map(([name, surface]): [string, Surface] => [name, surfaceOf(surface)]);
    const full = sceneOf(
      parsed.data,
      { ...model, hold: model.field.support },
      'The scene',
      Object.fromEntries(surfaces),
    );
    const volume =
      'tetrahedra' in mesh
        ? volumeOf(mesh)
        : tetrahedralize(surfaceOf(mesh), { vertices: VOLUME_VERTICES, keepThinParts: true });
    const body = twinBodyOf(model, volume, full, { seed });
    this.running = startTwin(body, full, model.frames);
    this.space = body.space;
    this.rest = Float64Array.from(mesh.positions);
    this.basis = this.space.basisAt(this.rest);
    this.timing = full.timing;
    const { system, rates } = this.running;
    this.stepper = new Stepper(system, full.timing?.integrator ?? 'bdf2', full.velocity, rates);
  }

  /** In seconds. */
  get time(): number {
    return this.stepper.time;
  }

  /**
   * Goes on by the scene's `step` or, in a static scene, finds the equilibrium.
   * @throws ConvergenceError if even much smaller steps fail
   */
  step(): void {
    if (!this.timing) return settle(this.running.system);
    const { step, substeps } = this.timing;
    for (let substep = 0; substep < substeps; substep++) this.stepper.step(step / substeps);
  }

  /** x, y, z of each of the mesh's vertices, now. */
  positions(): Float64Array {
    const { latent, pose } = this.running.state();
    return transformPoints(pose, addScaled(times(this.basis, this.space.decode(latent)), 1, this.rest));
  }
}

function surfaceOf({ positions, triangles }: Extract<TwinMesh, { triangles: unknown }>): Surface {
  return { positions: Float64Array.from(positions), triangles: checkedCells(positions, triangles, 3) };
}

function volumeOf({ positions, tetrahedra }: Extract<TwinMesh, { tetrahedra: unknown }>): Volume {
  const volume = { positions: Float64Array.from(positions), tetrahedra: checkedCells(positions, tetrahedra, 4) };
  const flat = tetrahedronVolumes(volume).findIndex((size) => !(size > 0));
  if (flat >= 0)
    throw new InputError(
      `Tetrahedron ${flat} is flat or inside out. Order its corners so that its volume is positive.`,
    );
  return volume;
}

function checkedCells(positions: ArrayLike<number>, corners: ArrayLike<number>, size: number): Uint32Array {
  const count = positions.length / 3;
  if (!Number.isInteger(count) || !Array.from(positions).every(Number.isFinite))
    throw new InputError('A mesh needs three finite numbers for each vertex.');
  if (
    corners.length === 0 ||
    corners.length % size !== 0 ||
    !Array.from(corners).every((vertex) => Number.isInteger(vertex) && vertex >= 0 && vertex < count)
  ) {
    throw new InputError(`A mesh needs ${size} vertex numbers for each element, from 0 to ${count - 1}.`);
  }
  return Uint32Array.from(corners);
}
