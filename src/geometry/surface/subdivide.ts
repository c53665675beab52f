import type { Surface } from '../mesh.js';

/** The same shape, with each triangle split in four at the midpoints of its edges. The old vertices come first. */
export function subdivide({ positions, triangles, colors, filmed, texture }: Surface): Surface {
  const count = positions.length / 3;
  const midpoints = new Map<number, number>();
  const ends: number[] = [];
  const midpoint = (a: number, b: number): number => {
    const edge = Math.min(a, b) * count + Math.max(a, b);
    if (!midpoints.has(edge)) midpoints.set(edge, count + ends.push(a, b) / 2 - 1);
    return midpoints.get(edge) as number;
  };
  const split = new Uint32Array(4 * triangles.length);
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = triangles.subarray(t, t + 3);
    const [ab, bc, ca] = [midpoint(a, b), midpoint(b, c), midpoint(c, a)];
    split.set([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], 4 * t);
  }
  const extended = (values: ArrayLike<number>, width: number): Float64Array =>
    new Float64Array(width * (count + midpoints.size)).map((_, i) => {
      const edge = Math.floor(i / width) - count;
      return edge < 0
        ? values[i]
        : (values[width * ends[2 * edge] + (i % width)] + values[width * ends[2 * edge + 1] + (i % width)]) / 2;
    });
  return {
    positions: extended(positions, 3),
    triangles: split,
    colors: colors && new Float32Array(extended(colors, 3)),
    filmed,
    texture: texture && {
      ...texture,
      covered: new Uint8Array(split.length / 3).map((_, t) => texture.covered[t >> 2]),
      uvs: new Float32Array(extended(texture.uvs, 2)),
    },
  };
}
