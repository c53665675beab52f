import { clamp } from '../../numerics/statistics.js';
import type { Pixels, Surface } from '../mesh.js';

/** Writes to `out` the colour where a triangle's corners have the weights u, v and w. Without colours, `out` stays. */
export function colorAt(
  { triangles, colors, texture }: Surface,
  triangle: number,
  u: number,
  v: number,
  w: number,
  out: Float64Array,
): void {
  const a = triangles[3 * triangle];
  const b = triangles[3 * triangle + 1];
  const c = triangles[3 * triangle + 2];
  if (texture?.pixels && texture.covered[triangle]) {
    const { uvs, pixels } = texture;
    const x = u * uvs[2 * a] + v * uvs[2 * b] + w * uvs[2 * c];
    const y = u * uvs[2 * a + 1] + v * uvs[2 * b + 1] + w * uvs[2 * c + 1];
    colorInPicture(pixels, x * pixels.width, y * pixels.height, out);
  } else if (colors) {
    for (let i = 0; i < 3; i++) out[i] = u * colors[3 * a + i] + v * colors[3 * b + i] + w * colors[3 * c + i];
  }
}

/** Writes to `out` the colour, from 0 to 1, interpolated between pixel centres. Beyond those it is the edge's. */
export function colorInPicture({ width, height, data }: Pixels, x: number, y: number, out: Float64Array): void {
  const column = clamp(x - 0.5, 0, width - 1);
  const row = clamp(y - 0.5, 0, height - 1);
  const across = column - (column | 0);
  const down = row - (row | 0);
  const first = 3 * ((row | 0) * width + (column | 0));
  const right = across > 0 ? 3 : 0;
  const below = down > 0 ? 3 * width : 0;
  for (let i = 0; i < 3; i++) {
    const top = (1 - across) * data[first + i] + across * data[first + right + i];
    const bottom = (1 - across) * data[first + below + i] + across * data[first + below + right + i];
    out[i] = (top + down * (bottom - top)) / 255;
  }
}
