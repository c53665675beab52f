import type { Vec3 } from '../../numerics/vec3.js';

/** A power of two, so that a key's low bits are its bucket. */
const FIRST_BUCKETS = 64;
const BUCKETS_PER_POINT = 2;

/** A growing set of points, hashed by cell to find those near a place. Points are numbered as they are added. */
export class PointGrid {
  /** x, y, z of each point. */
  readonly positions: number[] = [];
  /** A hash table with chains: the latest point in each bucket, and for each point the one before it, or -1. */
  private latest: Int32Array = new Int32Array(FIRST_BUCKETS).fill(-1);
  private readonly previous: number[] = [];
  private readonly keys: number[] = [];

  /** Searches are quickest when `cellSize` is at least twice their radius. */
  constructor(private readonly cellSize: number) {}

  add(p: Vec3): number {
    const point = this.keys.push(hashCell(this.cellOf(p[0]), this.cellOf(p[1]), this.cellOf(p[2]))) - 1;
    this.positions.push(p[0], p[1], p[2]);
    if (BUCKETS_PER_POINT * point >= this.latest.length) {
      this.latest = new Int32Array(4 * this.latest.length).fill(-1);
      for (let earlier = 0; earlier < point; earlier++) this.link(earlier);
    }
    this.link(point);
    return point;
  }

  /** Adds the point unless another is within `radius`; returns whether it did. */
  addIfClear(p: Vec3, radius: number): boolean {
    const clear = this.nearest(p[0], p[1], p[2], radius) < 0;
    if (clear) this.add(p);
    return clear;
  }

  /** The nearest point within `radius`, or -1. */
  nearest(x: number, y: number, z: number, radius: number): number {
    const { latest, previous, keys } = this;
    const lastI = this.cellOf(x + radius);
    const firstJ = this.cellOf(y - radius);
    const lastJ = this.cellOf(y + radius);
    const firstK = this.cellOf(z - radius);
    const lastK = this.cellOf(z + radius);
    let nearest = -1;
    let least = radius;
    for (let i = this.cellOf(x - radius); i <= lastI; i++) {
      for (let j = firstJ; j <= lastJ; j++) {
        for (let k = firstK; k <= lastK; k++) {
          const key = hashCell(i, j, k);
          for (let point = latest[key & (latest.length - 1)]; point >= 0; point = previous[point]) {
            if (keys[point] !== key) continue;
            const distance = this.distanceTo(point, x, y, z);
            if (distance > least) continue;
            least = distance;
            nearest = point;
          }
        }
      }
    }
    return nearest;
  }

  distanceTo(point: number, x: number, y: number, z: number): number {
    const dx = this.positions[3 * point] - x;
    const dy = this.positions[3 * point + 1] - y;
    const dz = this.positions[3 * point + 2] - z;
    return Math.sqrt(dx * dx + dy * dy + dz * dz);
  }

  private link(point: number): void {
    const bucket = this.keys[point] & (this.latest.length - 1);
    this.previous[point] = this.latest[bucket];
    this.latest[bucket] = point;
  }

  private cellOf(coordinate: number): number {
    return Math.floor(coordinate / this.cellSize);
  }
}

/** Large odd multipliers scatter the cells, and 30 bits keep the key a small integer. A collision only costs time. */
function hashCell(i: number, j: number, k: number): number {
  return (Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca6b) + Math.imul(k, 0xc2b2ae35)) >> 2;
}
