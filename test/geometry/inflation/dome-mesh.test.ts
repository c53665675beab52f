import { expect, it } from 'vitest';
import type { Vec2 } from '../../../src/geometry/inflation/delaunay.js';
import { triangulateDome } from '../../../src/geometry/inflation/dome-mesh.js';
import { areaVector, cornersOf } from '../../../src/geometry/surface/facets.js';
import { forRandom } from '../solids.js';

it('tiles a spiky polygon exactly, with triangles that all face +z', () => {
  forRandom(30, (random) => {
    const count = 8 + random.index(30);
    const loop = Array.from({ length: count }, (_, i): Vec2 => {
      const radius = random.uniform(0.05, 1);
      return [radius * Math.cos((2 * Math.PI * i) / count), radius * Math.sin((2 * Math.PI * i) / count)];
    });
    const area = loop.reduce(
      (sum, [x, y], i) => sum + (x * loop[(i + 1) % count][1] - y * loop[(i + 1) % count][0]) / 2,
      0,
    );
    const mesh = triangulateDome({ rim: [loop], inner: [] })!;
    const areas = Array.from({ length: mesh.triangles.length / 3 }, (_, t) => areaVector(cornersOf(mesh, t))[2]);
    expect(Math.min(...areas)).toBeGreaterThan(0);
    expect(areas.reduce((a, b) => a + b)).toBeCloseTo(area, 5);
  });
});

it('gives up on a rim that crosses itself', () => {
  expect(
    triangulateDome({
      rim: [
        [
          [0, 0],
          [3, 2],
          [3, 0],
          [0, 1],
        ],
      ],
      inner: [],
    }),
  ).toBeUndefined();
});
