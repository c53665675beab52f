import { Random } from '../../src/numerics/random.js';
import { cross, distance, normalize, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { ease, linear, mixInto } from '../scenes/color.js';
import { normalOf } from '../scenes/lighting.js';
import { DUCK_BOUNDS, duckSolid, UNIT, ontoDuck } from './shape.js';

/** One printed motif. Lengths in this file are in model units. */
interface Motif {
  center: Vec3;
  radius: number;
  /** Unit vectors along the surface. */
  axes: [Vec3, Vec3];
  ink: Vec3;
  isFlower: boolean;
}

const SEED = 11;
const PETAL = linear(0xfffdf4);
const INKS = [0xe8452c, 0xd92b62, 0x3f9440, 0xf06a14].map(linear);
/** Largest first, so that smaller motifs fill the gaps. `gap` is the bare rubber kept round each. */
const LAYERS = [
  { radius: 3.9, gap: 7, isFlower: true },
  { radius: 1.35, gap: 2.8, isFlower: false },
  { radius: 0.85, gap: 2.4, isFlower: false },
];
const CANDIDATES = 5000;
/** Half the width of a motif's soft edge. */
const EDGE = 0.12;
const CELL = 4;

/** Daisies and dots scattered over the duck. They are fixed to the material, which gives a tracker its texture. */
export class Print {
  private readonly cells: Map<number, Motif[]> = new Map();

  /** @param clearance how far a point is from the nearest place that must stay bare */
  constructor(clearance: (point: Vec3) => number) {
    const random = new Random(SEED);
    const candidates = scatter(random);
    const motifs: Motif[] = [];
    for (const { radius, gap, isFlower } of LAYERS) {
      for (const center of candidates) {
        if (clearance(center) < radius) continue;
        if (motifs.some((other) => distance(center, other.center) < radius + other.radius + gap)) continue;
        const normal = normalOf(duckSolid, scale(center, UNIT));
        const first = normalize(cross(normal, [random.normal(), random.normal(), random.normal()]));
        const ink = INKS[isFlower ? 0 : random.index(INKS.length)];
        motifs.push({ center, radius, axes: [first, cross(normal, first)], ink, isFlower });
      }
    }
    for (const motif of motifs) this.file(motif);
  }

  /** Prints over `color` whatever lies at this rest position. */
  apply(x: number, y: number, z: number, color: Float64Array): void {
    const motifs = this.cells.get(cellAt(x, y, z));
    if (!motifs) return;
    for (const { center, radius, axes, ink, isFlower } of motifs) {
      const dx = x - center[0];
      const dy = y - center[1];
      const dz = z - center[2];
      const away = Math.sqrt(dx * dx + dy * dy + dz * dz);
      if (away > radius + EDGE) continue;
      if (isFlower) {
        const u = dx * axes[0][0] + dy * axes[0][1] + dz * axes[0][2];
        const v = dx * axes[1][0] + dy * axes[1][1] + dz * axes[1][2];
        const outline = radius * (0.45 + 0.55 * Math.abs(Math.cos(3 * Math.atan2(v, u))) ** 0.6);
        mixInto(color, PETAL, ease(EDGE, -EDGE, away - outline));
      }
      mixInto(color, ink, ease(EDGE, -EDGE, away - (isFlower ? 0.32 : 1) * radius));
    }
  }

  /** Lists a motif in every cell that its bounding cube touches. */
  private file(motif: Motif): void {
    const [xs, ys, zs] = motif.center.map((middle) => {
      const first = Math.floor((middle - motif.radius - EDGE) / CELL);
      const last = Math.floor((middle + motif.radius + EDGE) / CELL);
      return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * CELL);
    });
    for (const cell of xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => cellAt(x, y, z))))) {
      this.cells.set(cell, [...(this.cells.get(cell) ?? []), motif]);
    }
  }
}

function cellAt(x: number, y: number, z: number): number {
  return (Math.floor(x / CELL) * 256 + Math.floor(y / CELL)) * 256 + Math.floor(z / CELL);
}

/** Random points on the surface. They do not come from a mesh, so the print is the same at every resolution. */
function scatter(random: Random): Vec3[] {
  const along = (axis: number): number => random.uniform(DUCK_BOUNDS.min[axis], DUCK_BOUNDS.max[axis]);
  const points: Vec3[] = [];
  while (points.length < CANDIDATES) {
    const point: Vec3 = [along(0), along(1), along(2)];
    if (Math.abs(duckSolid(...point)) < 2 * UNIT) points.push(scale(ontoDuck(point), 1 / UNIT));
  }
  return points;
}
