import { splitOffPose } from '../geometry/rigid-fit.js';
import { heldPoints, isFree, type Support } from '../geometry/support.js';
import { boundaryTriangles } from '../geometry/volume.js';
import type { Random } from '../numerics/random.js';
import { range } from '../numerics/statistics.js';
import { normalize, pointAt, scale, type Vec3 } from '../numerics/vec3.js';
import { norm } from '../numerics/vector.js';
import type { ElasticBody } from './body.js';
import { patchAround, spreadOver, type Patch } from './loads.js';
import { Minimizer, type Potential } from './minimizer.js';
import { externalWork, pullToward } from './potentials.js';

export interface Poke {
  patch: Patch;
  newtons: Vec3;
  /** On every vertex. */
  forces: Float64Array;
}

/** Pokes that are not trained on, and what full FEM makes of each. */
export interface TestLoads {
  /** Without a displacement where full FEM found none. */
  pokes: (Omit<Poke, 'forces'> & { displacement?: Float64Array })[];
  /** A free body has no static equilibrium, so its loads act for one implicit step of this many seconds. */
  seconds?: number;
}

/** The range of the largest displacement that a load causes, and a fingertip, as shares of the object's size. */
export const REACH = { least: 0.04, most: 0.2 };
const POKE_RADIUS = 0.13;
/** A poke's most pressure, in Young's moduli: on a stiff spot it dents the surface, and does not crush it. */
const MOST_PRESSURE = 0.2;
const TEST_POKES = 8;
/** A test poke that crushes the body is tried again, this much gentler each time. */
const TEST_FACTORS = [1, 1 / 2, 1 / 4];
/** Of the object's size. */
const TOLERANCE = 3e-4;
/** Most loads take a dozen. A wide swing of a slender body takes more, and training cannot do without those. */
const MAX_ITERATIONS = 80;
const PATIENT_ITERATIONS = 200;
const MOST_INVERTED = 0.002;

/** Full FEM of one body under many loads, from one factorisation. */
export class LoadSolver {
  /** The vertices that can be poked. */
  readonly surface: number[];
  readonly seconds?: number;
  private readonly potentials: Potential[];
  private readonly minimizer: Minimizer;

  constructor(
    private readonly body: ElasticBody,
    support: Support,
    private readonly random: Random,
  ) {
    const { positions } = body.volume;
    const held = heldPoints(support, positions);
    const atRest = new Float64Array(positions.length);
    this.surface = [...new Set(boundaryTriangles(body.volume))].filter((vertex) => !held[vertex]);
    // The time that a wave takes to cross the body.
    this.seconds = isFree(support) ? body.size * Math.sqrt(body.material.density / body.material.young) : undefined;
    this.potentials = [body, ...(this.seconds ? [pullToward(atRest, body.masses, this.seconds ** -2)] : [])];
    this.minimizer = new Minimizer(body, held);
    this.minimizer.factor(this.potentials, atRest);
  }

  /** The factor on the forces at which their linear response has this reach: by default, a random one. */
  factorFor(forces: Float64Array, reach: number = this.random.uniform(REACH.least, REACH.most)): number {
    const largest = this.minimizer
      .linearResponse(forces)
      .reduce((top, component) => Math.max(top, Math.abs(component)), 0);
    return (reach * this.body.size) / largest;
  }

  pokeAt(place: Vec3, direction: Vec3 = normalize(pointAt(this.random.normals(3), 0)), reach?: number): Poke {
    const { volume, masses, material, size } = this.body;
    const radius = POKE_RADIUS * size;
    const patch = patchAround(volume.positions, masses, place, radius);
    const unit = spreadOver(patch, direction, new Float64Array(volume.positions.length));
    const factor = Math.min(this.factorFor(unit, reach), MOST_PRESSURE * material.young * Math.PI * radius ** 2);
    return { patch, newtons: scale(direction, factor), forces: unit.map((force) => factor * force) };
  }

  /** The displacement, without rigid motion. Undefined if the solve fails, or crushes the body. */
  respond(forces: Float64Array, maxIterations: number = MAX_ITERATIONS): Float64Array | undefined {
    const { body, minimizer } = this;
    // From rest, the line search creeps round a soft hinge, such as a tail's.
    const u = minimizer.arc.warp(minimizer.linearResponse(forces));
    const stopping = { tolerance: TOLERANCE * body.size, maxIterations, keepFactor: true };
    const { converged } = minimizer.minimize([...this.potentials, externalWork(forces)], u, stopping);
    if (!converged || !(norm(u) > 0) || body.invertedShare(u) > MOST_INVERTED) return undefined;
    return this.seconds ? splitOffPose(body.volume.positions, u, body.masses).displacement : u;
  }

  /** Pokes at random places. None is left out, so that one which fails counts against the model. */
  testLoads(reach?: number): TestLoads {
    const pokes = range(TEST_POKES).map(() => {
      const { forces, patch, newtons } = this.pokeAt(
        pointAt(this.body.volume.positions, this.surface[this.random.index(this.surface.length)]),
        undefined,
        reach,
      );
      for (const factor of TEST_FACTORS) {
        const displacement = this.respond(
          forces.map((force) => factor * force),
          PATIENT_ITERATIONS,
        );
        if (displacement) return { patch, newtons: scale(newtons, factor), displacement };
      }
      return { patch, newtons };
    });
    return { pokes, seconds: this.seconds };
  }
}
