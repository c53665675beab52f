import { Random } from '../../numerics/random.js';
import type { Box } from '../mesh.js';

export type Vec2 = [number, number];

/** Points move by up to this share of the bounds, so that no three are in line and no four on a circle. */
const JITTER = 1e-7;

/** The first three points are the corners of a triangle this many times larger than the bounds. */
const FRAME_SCALE = 10;

/**
 * A constrained Delaunay triangulation of the plane, built a point at a time (Bowyer and Watson). Its triangles have
 * positive area: they turn from x towards y.
 */
export class Delaunay {
  readonly points: Vec2[];
  /** For each directed edge, the third corner of the triangle on its positive side. */
  private readonly apexes: Map<number, number> = new Map();
  private readonly walls: Set<number> = new Set();
  private readonly random: Random = new Random(0);
  private readonly jitter: number;
  private lastEdge: [number, number] = [0, 1];

  /** Every point must lie within the x and y of `bounds`. */
  constructor({ min, max }: Box) {
    const size = Math.max(max[0] - min[0], max[1] - min[1]);
    const far = FRAME_SCALE * size;
    this.jitter = JITTER * size;
    this.points = [
      [min[0] - far, min[1] - far],
      [min[0] + far, min[1] - far],
      [min[0], min[1] + far],
    ];
    this.addTriangle(0, 1, 2);
  }

  /** Adds a point and returns its number. It is quickest near the one before. */
  insert([x, y]: Vec2): number {
    const shake = (): number => this.random.uniform(-this.jitter, this.jitter);
    const point = this.points.push([x + shake(), y + shake()]) - 1;
    const [a, b, c] = this.locate(point);
    this.removeTriangle(a, b, c);
    this.connect(point, a, b);
    this.connect(point, b, c);
    this.connect(point, c, a);
    return point;
  }

  /** Adds a point halfway between two others. */
  insertBetween(a: number, b: number): number {
    const { points } = this;
    return this.insert([(points[a][0] + points[b][0]) / 2, (points[a][1] + points[b][1]) / 2]);
  }

  /** If there is an edge from a to b, makes it a wall that later points cannot remove. Returns whether there is. */
  makeWall(a: number, b: number): boolean {
    if (!this.apexes.has(edgeKey(a, b))) return false;
    this.walls.add(edgeKey(a, b)).add(edgeKey(b, a));
    return true;
  }

  isWall(a: number, b: number): boolean {
    return this.walls.has(edgeKey(a, b));
  }

  /** The triangles that can be reached from the positive side of some edges without crossing a wall. */
  trianglesFrom(edges: [number, number][]): Uint32Array {
    const waiting = [...edges];
    const seen = new Set<number>();
    const triangles: number[] = [];
    for (const [a, b] of waiting) {
      const c = this.apexes.get(edgeKey(a, b));
      if (c === undefined || seen.has(edgeKey(a, b))) continue;
      seen.add(edgeKey(a, b)).add(edgeKey(b, c)).add(edgeKey(c, a));
      triangles.push(a, b, c);
      if (!this.isWall(b, c)) waiting.push([c, b]);
      if (!this.isWall(c, a)) waiting.push([a, c]);
    }
    return Uint32Array.from(triangles);
  }

  /** Walks to the triangle around a point. Choosing at random between two ways on keeps the walk from circling. */
  private locate(point: number): [number, number, number] {
    let [a, b] = this.lastEdge;
    if (this.turn(a, b, point) < 0) [a, b] = [b, a];
    for (;;) {
      const c = this.apexes.get(edgeKey(a, b));
      if (c === undefined) throw new RangeError(`(${this.points[point].join(', ')}) is outside the triangulation.`);
      const beyondBC = this.turn(b, c, point) < 0;
      const beyondCA = this.turn(c, a, point) < 0;
      if (!beyondBC && !beyondCA) return [a, b, c];
      if (beyondBC && (!beyondCA || this.random.index(2) === 0)) a = c;
      else b = c;
    }
  }

  /** Joins a new point to the edge (a, b) of its cavity, first digging past the edge if that is no longer Delaunay. */
  private connect(point: number, a: number, b: number): void {
    const beyond = this.apexes.get(edgeKey(b, a));
    if (beyond === undefined || this.isWall(a, b) || !this.isInCircle(b, a, beyond, point)) {
      return this.addTriangle(point, a, b);
    }
    this.removeTriangle(b, a, beyond);
    this.connect(point, a, beyond);
    this.connect(point, beyond, b);
  }

  private addTriangle(a: number, b: number, c: number): void {
    this.apexes.set(edgeKey(a, b), c).set(edgeKey(b, c), a).set(edgeKey(c, a), b);
    this.lastEdge = [a, b];
  }

  private removeTriangle(a: number, b: number, c: number): void {
    this.apexes.delete(edgeKey(a, b));
    this.apexes.delete(edgeKey(b, c));
    this.apexes.delete(edgeKey(c, a));
  }

  /** Twice the signed area of (a, b, p). Measuring from p makes it exactly antisymmetric in a and b. */
  private turn(a: number, b: number, p: number): number {
    const { points } = this;
    return (
      (points[a][0] - points[p][0]) * (points[b][1] - points[p][1]) -
      (points[a][1] - points[p][1]) * (points[b][0] - points[p][0])
    );
  }

  private isInCircle(a: number, b: number, c: number, p: number): boolean {
    const determinant =
      this.squaredDistance(a, p) * this.turn(b, c, p) +
      this.squaredDistance(b, p) * this.turn(c, a, p) +
      this.squaredDistance(c, p) * this.turn(a, b, p);
    return determinant > 0;
  }

  private squaredDistance(a: number, b: number): number {
    const { points } = this;
    return (points[a][0] - points[b][0]) ** 2 + (points[a][1] - points[b][1]) ** 2;
  }
}

/** A different small integer for every ordered pair. */
function edgeKey(a: number, b: number): number {
  return a >= b ? a * a + a + b : b * b + a;
}
