import type { Vec3 } from '../../numerics/vec3.js';

/** A growing set of points, hashed by cell to find those near a place. Points are numbered as they are added. */
export class PointGrid {
  /** x, y, z of each point. */
  readonly positions: number[] = [];
  private readonly lastInCell: Map<number, number> = new Map();
  private readonly previousInCell: number[] = [];

  /** Searches are quickest when `cellSize` is at least twice their radius. */
  constructor(private readonly cellSize: number) {}

  add([x, y, z]: Vec3): number {
    const key = hashCell(this.cellOf(x), this.cellOf(y), this.cellOf(z));
    const point = this.previousInCell.push(this.lastInCell.get(key) ?? -1) - 1;
    this.lastInCell.set(key, point);
    this.positions.push(x, y, z);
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
    let nearest = -1;
    let least = radius;
    for (let i = this.cellOf(x - radius); i <= this.cellOf(x + radius); i++) {
      for (let j = this.cellOf(y - radius); j <= this.cellOf(y + radius); j++) {
        for (let k = this.cellOf(z - radius); k <= this.cellOf(z + radius); k++) {
          for (
            let point = this.lastInCell.get(hashCell(i, j, k)) ?? -1;
            point >= 0;
            point = this.previousInCell[point]
          ) {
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

  private cellOf(coordinate: number): number {
    return Math.floor(coordinate / this.cellSize);
  }
}

/** Large odd multipliers scatter the cells, and 30 bits keep the key a small integer. A collision only costs time. */
function hashCell(i: number, j: number, k: number): number {
  return (Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca6b) + Math.imul(k, 0xc2b2ae35)) >> 2;
}
