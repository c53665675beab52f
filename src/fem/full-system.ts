import { selectPoints } from '../geometry/sampling.js';
import { BlockMatrix } from '../numerics/block-matrix.js';
import { NotPositiveDefiniteError } from '../numerics/decompositions.js';
import { sum } from '../numerics/statistics.js';
import { scale, type Vec3 } from '../numerics/vec3.js';
import { addScaled } from '../numerics/vector.js';
import type { ElasticBody } from './body.js';
import { boundaryOf, contactPotential, skinOf, type Skin } from './contact.js';
import { sharesByVertex, spreadOver, type Loads } from './loads.js';
import { Minimizer, type Potential } from './minimizer.js';
import { displacedPoints, onMesh, type EmbeddedPoints } from './point-potential.js';
import { externalWork, pullMeanToward, pullToward } from './potentials.js';
import type { Inertia, Instant, System } from './stepper.js';
import { Viscosity } from './viscosity.js';

/** As a share of the body's size. */
const TOLERANCE = 1e-6;
const MAX_ITERATIONS = 200;

/** Full FEM: the coordinates are the displacements of the mesh's vertices. */
export class FullSystem implements System {
  readonly coordinates: Float64Array;
  private readonly held: Uint8Array;
  private readonly minimizer: Minimizer;
  private readonly contact?: { skin: Skin; carried: EmbeddedPoints };

  constructor(
    private readonly body: ElasticBody,
    private readonly loads: Loads,
  ) {
    this.coordinates = new Float64Array(3 * body.vertexCount);
    // A vertex in no tetrahedron has no equation.
    this.held = Uint8Array.from(body.masses, (mass) => Number(mass === 0));
    for (const vertex of loads.held.vertices) this.held[vertex] = 1;
    this.minimizer = new Minimizer(body, this.held);
    if (loads.obstacles.length === 0) return;
    const skin = skinOf(boundaryOf(body.volume), body.material.young);
    const corners = Uint32Array.from(skin.vertices.flatMap((vertex) => [vertex, vertex, vertex, vertex]));
    const embedding = { corners, weights: new Float64Array(corners.length).fill(1 / 4) };
    this.contact = { skin, carried: { points: selectPoints(body.volume.positions, skin.vertices), embedding } };
  }

  uniformMotion(velocity: Vec3): Float64Array {
    return this.coordinates.map((_, i) => (this.held[Math.floor(i / 3)] ? 0 : velocity[i % 3]));
  }

  solve(instant: Instant): boolean {
    const { body, coordinates, contact } = this;
    const { inertia } = instant;
    const potentials = [...this.loadPotentials(instant), ...(inertia ? this.dynamicPotentials(inertia) : [body])];
    if (contact) {
      const start = displacedPoints(contact.carried, coordinates);
      potentials.push(
        onMesh(contactPotential(this.loads.obstacles, contact.skin, start, inertia?.h, instant), contact.carried),
      );
    }
    const u = (inertia?.predicted ?? coordinates).slice();
    try {
      const stopping = { tolerance: TOLERANCE * body.size, maxIterations: MAX_ITERATIONS };
      if (!this.minimizer.minimize(potentials, u, stopping).converged) return false;
    } catch (error) {
      if (error instanceof NotPositiveDefiniteError) return false;
      throw error;
    }
    coordinates.set(u);
    return true;
  }

  /** The elastic energy of a displacement, with that of the loads when all are on. */
  staticEnergy(u: Float64Array, gradient: Float64Array = new Float64Array(u.length)): number {
    return sum(
      [this.body, ...this.loadPotentials({ time: Infinity, share: 1 })].map((potential) =>
        potential.energy(u, gradient),
      ),
    );
  }

  private loadPotentials({ time, share }: Instant): Potential[] {
    const { body, coordinates, loads } = this;
    const forces = coordinates.map((_, i) => share * body.masses[Math.floor(i / 3)] * loads.gravity[i % 3]);
    for (const force of loads.forces) spreadOver(force.patch, scale(force.at(time) ?? [0, 0, 0], share), forces);
    const springs = loads.handles.flatMap((handle) => {
      const offset = handle.at(time);
      if (!offset) return [];
      if (handle.turns) return [pullMeanToward(scale(offset, share), handle)];
      return [
        pullToward(
          coordinates.map((_, i) => share * offset[i % 3]),
          sharesByVertex(handle.patch, body.vertexCount),
          handle.stiffness,
        ),
      ];
    });
    return [externalWork(forces), ...springs];
  }

  /** With the elastic energy, which shares its pass over the elements with the stiffness damping. */
  private dynamicPotentials({ h, base, predicted }: Inertia): Potential[] {
    const { body } = this;
    const { mass, stiffness } = this.loads.damping;
    const viscosity =
      stiffness > 0 ? new Viscosity(body.material, stiffness / h, body.displacementGradients(base)) : undefined;
    const solid: Potential = {
      energy: (u, gradient) => body.energy(u, gradient, viscosity),
      addHessian(u: Float64Array, matrix: BlockMatrix): void {
        const elastic = new BlockMatrix(body.pattern);
        body.addHessian(u, elastic);
        addScaled(matrix.values, 1 + stiffness / h, elastic.values);
      },
    };
    return [
      solid,
      pullToward(predicted, body.masses, 1 / h ** 2),
      ...(mass > 0 ? [pullToward(base, body.masses, mass / h)] : []),
    ];
  }
}
