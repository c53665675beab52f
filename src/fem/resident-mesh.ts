import { Workspace, type Room } from '../numerics/kernels.js';
import type { NeoHookean } from './neo-hookean.js';
import type { Viscosity } from './viscosity.js';

/** One memory serves all. It holds the mesh that was used last. */
const workspace = new Workspace();
let occupant: symbol | undefined;

/** A body's elements in the kernels' memory, and the passes over them. Each result is a view, which the next pass overwrites. */
export class ResidentMesh {
  private readonly ticket: symbol = Symbol();
  private readonly count: number;
  /** In float64 numbers. The corners come first, and `vertices` has ten numbers for each. */
  private readonly at: Record<'shapes' | 'weights' | 'table' | 'spare' | 'vertices' | 'end', number>;

  /** @param volumes what each element's energy density is multiplied by */
  constructor(
    private readonly corners: Uint32Array,
    private readonly shapeGradients: Float64Array,
    private readonly volumes: Float64Array,
    private readonly vertexCount: number,
  ) {
    const count = (this.count = volumes.length);
    const [shapes, weights, table, spare, vertices] = [2, 14, 15, 24, 33].map((before) => before * count);
    this.at = { shapes, weights, table, spare, vertices, end: vertices + 10 * vertexCount };
  }

  /** F - I of each element. */
  gradients(u: Float64Array): Float64Array {
    return this.strained(u, this.at.table).heap.subarray(this.at.table, this.at.spare);
  }

  /** The elastic energy at u, with the damping, and its gradient. */
  energy(u: Float64Array, law: NeoHookean, viscosity?: Viscosity): { energy: number; forces: Float64Array } {
    const room = this.strained(u, this.at.table);
    return { energy: law.energyIn(room, this.count, this.at, viscosity), forces: this.forcesOfTable(room) };
  }

  /** The loads whose Poisson solve takes each element round its arc, in a step from u. */
  turningLoads(u: Float64Array, step: Float64Array): Float64Array {
    const { table, spare, weights } = this.at;
    this.strained(u, spare);
    const room = this.strained(step, table);
    room.kernels.missingTurns(this.count, 8 * table, 8 * spare, 8 * weights);
    return this.forcesOfTable(room);
  }

  /** For each vertex, the sum of F - I over the elements around it, and then their number. */
  sumsAround(u: Float64Array): Float64Array {
    const { table, vertices, end } = this.at;
    const { heap, kernels } = this.strained(u, table);
    heap.fill(0, vertices, end);
    kernels.sumAtCorners(this.count, 0, 8 * table, 8 * vertices);
    return heap.subarray(vertices, end);
  }

  private strained(u: Float64Array, table: number): Room {
    const { shapes, weights, vertices, end } = this.at;
    const room = workspace.reserve(end);
    if (occupant !== this.ticket) {
      new Uint32Array(room.heap.buffer).set(this.corners);
      room.heap.set(this.shapeGradients, shapes);
      room.heap.set(this.volumes, weights);
      occupant = this.ticket;
    }
    room.heap.set(u, vertices);
    room.kernels.displacementGradients(this.count, 0, 8 * shapes, 8 * vertices, 8 * table);
    return room;
  }

  private forcesOfTable({ heap, kernels }: Room): Float64Array {
    const { shapes, table, vertices } = this.at;
    const forces = heap.subarray(vertices, vertices + 3 * this.vertexCount).fill(0);
    kernels.addCornerForces(this.count, 0, 8 * shapes, 8 * table, 8 * vertices);
    return forces;
  }
}
