import { InputError } from '../../errors.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { centerOf, type Box } from '../mesh.js';

/** Empty cells on each side of the box, so that every edge and tetrahedron that meets the box is whole. */
const MARGIN_CELLS = 2;

/** Stuffing keeps 8 bytes for each point, so this is 0.8 GB. */
const MAX_POINTS = 1e8;

/** An edge from a lattice point, as the difference between the numbers of its ends. */
export interface LatticeEdge {
  offset: number;
  /** Long edges run along an axis; short ones join a cell's corner to a cell's centre. */
  long: boolean;
}

/** A body-centred cubic lattice around a box. Point 2 n is the lowest corner of cell n, and 2 n + 1 its centre. */
export class Lattice {
  readonly pointCount: number;
  /** The 14 edges from a corner (at 0) and from a centre (at 1). */
  readonly edges: [LatticeEdge[], LatticeEdge[]];
  /** The 12 tetrahedra of a cell, as offsets from its corner. */
  readonly cellTetrahedra: number[][];
  private readonly cells: number[];
  private readonly strides: Vec3;
  private readonly origin: number[];

  constructor(
    bounds: Box,
    readonly spacing: number,
  ) {
    if (!(spacing > 0 && spacing < Infinity)) throw new RangeError(`The spacing must be positive, not ${spacing}.`);
    this.cells = bounds.max.map((max, axis) => Math.ceil((max - bounds.min[axis]) / spacing) + 2 * MARGIN_CELLS + 1);
    this.origin = centerOf(bounds).map((center, axis) => center - ((this.cells[axis] - 1) * spacing) / 2);
    this.strides = [2, 2 * this.cells[0], 2 * this.cells[0] * this.cells[1]];
    this.pointCount = this.strides[2] * this.cells[2];
    if (!(this.pointCount <= MAX_POINTS)) {
      throw new InputError(
        `The mesh would need a lattice of ${this.cells.join(' x ')} cells, which is too large. Ask for fewer vertices.`,
      );
    }

    const [x, y, z] = this.strides;
    const along = [x, y, z, -x, -y, -z].map((offset) => ({ offset, long: true }));
    const toCenters = [0, x, y, x + y, z, x + z, y + z, x + y + z].map((back) => 1 - back);
    this.edges = [
      [...along, ...toCenters.map((offset) => ({ offset, long: false }))],
      [...along, ...toCenters.map((offset) => ({ offset: -offset, long: false }))],
    ];
    this.cellTetrahedra = this.strides.flatMap((stride, axis) => {
      const u = this.strides[(axis + 1) % 3];
      const v = this.strides[(axis + 2) % 3];
      const ring = [1, 1 - u, 1 - u - v, 1 - v];
      return ring.map((center, i) => [0, stride, center, ring[(i + 1) % 4]]);
    });
  }

  coordinate(point: number, axis: number): number {
    const cell = Math.floor(point / this.strides[axis]) % this.cells[axis];
    return this.origin[axis] + (cell + (point & 1) / 2) * this.spacing;
  }

  position(point: number): Vec3 {
    return [this.coordinate(point, 0), this.coordinate(point, 1), this.coordinate(point, 2)];
  }

  /** Whether the edge between two neighbours is a long one. */
  isLong(a: number, b: number): boolean {
    return (a & 1) === (b & 1);
  }
}
