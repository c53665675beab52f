import { add, pointAt, scale, subtract, type Vec3 } from '../../../numerics/vec3.js';
import type { Volume } from '../../mesh.js';
import { signedVolume } from '../../volume.js';

/** Four vertex numbers, in the order of a positive volume. */
export type Tetrahedron = number[];

export const EDGES: [number, number][] = [
  [0, 1],
  [0, 2],
  [0, 3],
  [1, 2],
  [1, 3],
  [2, 3],
];

/** Shares of the way to its goal that a vertex tries, in turn. */
const STEPS = [1, 1 / 2, 1 / 4];

/** Tetrahedra that can be added, removed and reshaped. */
export class EditableMesh {
  readonly positions: number[] = [];
  readonly tetrahedra: Set<Tetrahedron> = new Set();
  /** The tetrahedra around each vertex. */
  readonly stars: Tetrahedron[][] = [];

  addVertex(point: Vec3): number {
    this.positions.push(...point);
    return this.stars.push([]) - 1;
  }

  add(tetrahedron: Tetrahedron): void {
    this.tetrahedra.add(tetrahedron);
    for (const vertex of tetrahedron) this.stars[vertex].push(tetrahedron);
  }

  remove(tetrahedron: Tetrahedron): void {
    this.tetrahedra.delete(tetrahedron);
    for (const vertex of tetrahedron) this.stars[vertex].splice(this.stars[vertex].indexOf(tetrahedron), 1);
  }

  point(vertex: number): Vec3 {
    return pointAt(this.positions, vertex);
  }

  between(a: number, b: number, share: number): Vec3 {
    return add(scale(this.point(a), 1 - share), scale(this.point(b), share));
  }

  neighbors(vertex: number): number[] {
    const found: number[] = [];
    for (const tetrahedron of this.stars[vertex]) {
      for (const other of tetrahedron) if (other !== vertex && !found.includes(other)) found.push(other);
    }
    return found;
  }

  around(a: number, b: number): Tetrahedron[] {
    return this.stars[a].filter((tetrahedron) => tetrahedron.includes(b));
  }

  /** Splits every tetrahedron around an edge at a new vertex, which it returns. The mesh stays conforming. */
  split(a: number, b: number, share: number): number {
    const middle = this.addVertex(this.between(a, b, share));
    for (const whole of this.around(a, b)) {
      this.remove(whole);
      for (const end of [a, b]) this.add(whole.with(whole.indexOf(end), middle));
    }
    return middle;
  }

  squaredLength(a: number, b: number): number {
    const p = this.positions;
    return (p[3 * a] - p[3 * b]) ** 2 + (p[3 * a + 1] - p[3 * b + 1]) ** 2 + (p[3 * a + 2] - p[3 * b + 2]) ** 2;
  }

  /** 6 sqrt(2) volume / (root mean square edge)^3: 1 if regular, 0 if flat, and negative if inverted. */
  quality(corners: Tetrahedron): number {
    let squares = 0;
    for (const edge of EDGES) squares += this.squaredLength(corners[edge[0]], corners[edge[1]]) / EDGES.length;
    const volume = signedVolume(this.positions, corners[0], corners[1], corners[2], corners[3]);
    return (6 * Math.SQRT2 * volume) / (squares * Math.sqrt(squares));
  }

  worstAround(vertex: number): number {
    return this.stars[vertex].reduce((worst, tetrahedron) => Math.min(worst, this.quality(tetrahedron)), 1);
  }

  /** Moves a vertex as far toward `goal` as keeps the quality around it above `least`; returns whether it moved. */
  move(vertex: number, goal: Vec3, least: number, steps: number[] = STEPS): boolean {
    const start = this.point(vertex);
    for (const step of steps) {
      this.place(vertex, add(start, scale(subtract(goal, start), step)));
      if (this.stars[vertex].every((tetrahedron) => this.quality(tetrahedron) > least)) return true;
    }
    this.place(vertex, start);
    return false;
  }

  toVolume(): Volume {
    const tetrahedra = new Uint32Array(4 * this.tetrahedra.size);
    [...this.tetrahedra].forEach((corners, t) => tetrahedra.set(corners, 4 * t));
    return { positions: Float64Array.from(this.positions), tetrahedra };
  }

  private place(vertex: number, point: Vec3): void {
    for (let axis = 0; axis < 3; axis++) this.positions[3 * vertex + axis] = point[axis];
  }
}
