import type { Surface } from '../../src/geometry/mesh.js';
import type { Vec3 } from '../../src/numerics/vec3.js';
import type { Camera } from '../../src/vision/camera.js';
import { rasterize } from '../../src/vision/render/rasterize.js';
import { ease } from './color.js';
import { directionsAround, LAMP } from './lighting.js';

/** The shadow is kept on a square of CELLS x CELLS round the origin, SPAN metres wide. */
const CELLS = 128;
const SPAN = 0.36;
/** Sees the table's point (x, z), given as (x, z, 0), in its cell. */
const PLAN_VIEW: Camera = {
  width: CELLS,
  height: CELLS,
  fx: CELLS / SPAN,
  fy: CELLS / SPAN,
  cx: CELLS / 2,
  cy: CELLS / 2,
  rotation: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  translation: [0, 0, 1],
};
/** A broad lamp and the sky, as point sources of equal strength. */
const SOURCES: Vec3[] = [...directionsAround(LAMP, 0.3, 10), ...directionsAround([0, 1, 0], 1.3, 22)];

/** The soft shadow of some surfaces on the table, y = 0. */
export class Shadow {
  private readonly blocked: Float32Array;

  constructor(surfaces: Surface[]) {
    const blocked = new Float32Array(CELLS * CELLS);
    for (const source of SOURCES) {
      const cast = surfaces.map((surface) => castFrom(source, surface));
      for (let cell = 0; cell < blocked.length; cell++)
        if (cast.some((triangle) => triangle[cell] >= 0)) blocked[cell] += 1 / SOURCES.length;
    }
    // Each source leaves a hard edge. Far from the toy, where the shadow is faint, hiding them takes more blur.
    const sharp = blur(blocked, 3);
    const soft = blur(sharp, 24);
    this.blocked = soft.map((share, cell) => share + ease(0.15, 0.55, share) * (sharp[cell] - share));
  }

  /** The share of the light that does not reach a point of the table. */
  at(x: number, z: number): number {
    const u = (x / SPAN + 0.5) * CELLS - 0.5;
    const v = (z / SPAN + 0.5) * CELLS - 0.5;
    const margin = Math.min(u, v, CELLS - 1 - u, CELLS - 1 - v);
    if (!(margin > 0)) return 0;
    const { blocked } = this;
    const cell = Math.floor(v) * CELLS + Math.floor(u);
    const s = u - Math.floor(u);
    const near = (1 - s) * blocked[cell] + s * blocked[cell + 1];
    const far = (1 - s) * blocked[cell + CELLS] + s * blocked[cell + CELLS + 1];
    // Fades out toward the square's border, which would otherwise show.
    return (near + (v - Math.floor(v)) * (far - near)) * Math.min(1, margin / 16);
  }
}

/** The triangle that keeps a source's light from each cell, or -1. */
function castFrom([x, y, z]: Vec3, { positions, triangles }: Surface): Int32Array {
  const flattened = new Float64Array(positions.length);
  for (let i = 0; i < positions.length; i += 3) {
    flattened[i] = positions[i] - (positions[i + 1] * x) / y;
    flattened[i + 1] = positions[i + 2] - (positions[i + 1] * z) / y;
  }
  return rasterize(PLAN_VIEW, flattened, triangles).triangle;
}

/** Filters by (1, 2, 1) / 4 along the rows and the columns, `passes` times. */
function blur(cells: Float32Array, passes: number): Float32Array {
  const blurred = cells.slice();
  for (let pass = 0; pass < 2 * passes; pass++) {
    const stride = pass % 2 === 0 ? 1 : CELLS;
    const before = blurred.slice();
    for (let cell = stride; cell < blurred.length - stride; cell++) {
      blurred[cell] = (before[cell - stride] + 2 * before[cell] + before[cell + stride]) / 4;
    }
  }
  return blurred;
}
