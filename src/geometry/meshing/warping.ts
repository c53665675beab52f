import { add, distance, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import type { Implicit } from './implicit.js';
import type { Lattice } from './lattice.js';

/**
 * A lattice point moves onto a cut nearer than this share of the edge. These are Labelle and Shewchuk's values for
 * the largest smallest dihedral angle with no inverted tetrahedron.
 */
const LONG_EDGE_REACH = 0.24999;
const SHORT_EDGE_REACH = 0.41189;

/** Cuts are found to this share of their edge, which is far below the error of a flat facet. */
const CUT_TOLERANCE = 1e-4;

/** After this many secant steps the function is taken to jump, and bisection is quicker. */
const SECANT_STEPS = 8;

/** A lattice fitted to a surface: no edge is cut close to either of its ends. */
export class WarpedLattice {
  /** The function at the ends of cut edges, and its sign elsewhere; zero at the points that were moved onto the surface. */
  readonly values: Float32Array;
  private readonly moved: Map<number, Vec3> = new Map();
  private readonly cuts: Map<number, Vec3> = new Map();

  /** The function must be positive in the lattice's margin. */
  constructor(
    readonly lattice: Lattice,
    private readonly inside: Implicit,
  ) {
    this.values = new Float32Array(lattice.pointCount);
    for (let point = 0; point < lattice.pointCount; point++) this.evaluate(inside.rough ?? inside, point);
    const ends = this.endsOfCutEdges();
    if (inside.rough) for (const point of ends) this.evaluate(inside, point);
    for (const point of ends) this.warp(point);
  }

  position(point: number): Vec3 {
    return this.moved.get(point) ?? this.lattice.position(point);
  }

  edgeKey(inner: number, outer: number): number {
    return inner * this.lattice.pointCount + outer;
  }

  /** Where the surface crosses the edge from a point inside to a point outside. */
  cut(inner: number, outer: number): Vec3 {
    const key = this.edgeKey(inner, outer);
    let cut = this.cuts.get(key);
    if (!cut) {
      const from = this.lattice.position(inner);
      const [x, y, z] = from;
      const edge = subtract(this.lattice.position(outer), from);
      const along = (t: number): number => this.inside(x + t * edge[0], y + t * edge[1], z + t * edge[2]);
      cut = add(from, scale(edge, findSignChange(along, this.values[inner], this.values[outer])));
      this.cuts.set(key, cut);
    }
    return cut;
  }

  private evaluate(solid: Implicit, point: number): void {
    const { lattice } = this;
    this.values[point] = solid(
      lattice.coordinate(point, 0),
      lattice.coordinate(point, 1),
      lattice.coordinate(point, 2),
    );
  }

  /** Outer ends come first: moving them removes cuts, so more inner points stay and thin parts keep their core. */
  private endsOfCutEdges(): number[] {
    const { lattice, values } = this;
    const inner = new Set<number>();
    const outer = new Set<number>();
    for (let point = 0; point < values.length; point++) {
      if (values[point] >= 0) continue;
      for (const { offset } of lattice.edges[point & 1]) {
        if (values[point + offset] <= 0) continue;
        inner.add(point);
        outer.add(point + offset);
      }
    }
    return [...outer, ...inner];
  }

  private warp(point: number): void {
    const { lattice, values } = this;
    const position = lattice.position(point);
    let nearest = Infinity;
    for (const { offset, long } of lattice.edges[point & 1]) {
      const other = point + offset;
      if (!(values[point] * values[other] < 0)) continue;
      const cut = values[point] < 0 ? this.cut(point, other) : this.cut(other, point);
      const gap = distance(position, cut) / lattice.spacing;
      if (gap >= Math.min(nearest, long ? LONG_EDGE_REACH : (SHORT_EDGE_REACH * Math.sqrt(3)) / 2)) continue;
      nearest = gap;
      this.moved.set(point, cut);
    }
    if (nearest < Infinity) values[point] = 0;
  }
}

/**
 * Where f goes from negative to positive in [0, 1], by false position with the Illinois rule. It stops on a narrow
 * bracket and not on a small value, because a distance also touches zero at surfaces buried in the solid.
 */
export function findSignChange(f: (t: number) => number, atLow: number, atHigh: number): number {
  let low = 0;
  let high = 1;
  let lastSide = 0;
  for (let step = 0; high - low > CUT_TOLERANCE; step++) {
    const secant = low + ((high - low) * atLow) / (atLow - atHigh);
    const guess = step < SECANT_STEPS && Number.isFinite(secant) ? secant : (low + high) / 2;
    const t = Math.min(Math.max(guess, low + CUT_TOLERANCE / 2), high - CUT_TOLERANCE / 2);
    const value = f(t);
    if (value < 0) {
      if (lastSide < 0) atHigh /= 2;
      low = t;
      atLow = value;
      lastSide = -1;
    } else {
      if (lastSide > 0) atLow /= 2;
      high = t;
      atHigh = value;
      lastSide = 1;
    }
  }
  return (low + high) / 2;
}
