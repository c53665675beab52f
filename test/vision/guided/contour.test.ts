import { expect, it } from 'vitest';
import { meshIsosurface } from '../../../src/geometry/meshing/isosurface.js';
import { range } from '../../../src/numerics/statistics.js';
import { dot, normalize, pointAt, subtract } from '../../../src/numerics/vec3.js';
import { lookAt } from '../../../src/vision/camera.js';
import { Contour } from '../../../src/vision/guided/contour.js';
import { Guide } from '../../../src/vision/guided/guide.js';
import { outlineVertices } from '../../../src/vision/guided/outline-vertices.js';

it("finds a fin's sharp rim from a slant, where no vertex's normal is square with the view", () => {
  const rim = range(6).flatMap((i) => [Math.cos((i * Math.PI) / 3), Math.sin((i * Math.PI) / 3), 0]);
  const fin = {
    positions: Float64Array.of(...rim, 0, 0, 0.1, 0, 0, -0.1),
    triangles: Uint32Array.from(range(6).flatMap((i) => [i, (i + 1) % 6, 6, (i + 1) % 6, i, 7])),
  };
  const eye = [20, 0, 20];
  const outward = new Contour(range(8), fin.triangles).outwardIn(fin, eye);
  expect(outward.map(Boolean)).toEqual([true, true, true, true, true, true, false, false]);
  for (const vertex of [0, 3]) {
    const position = pointAt(fin.positions, vertex);
    expect(dot(outward[vertex]!, normalize(subtract(position, eye)))).toBeCloseTo(0, 9);
    expect(dot(outward[vertex]!, position)).toBeGreaterThan(0.6);
  }
});

it('looks for the outline all along a thin tail', () => {
  const toy = meshIsosurface(
    (x, y, z) => Math.min(Math.hypot(x, y, z) - 1, Math.hypot(Math.max(0, x - 2.5, -x), y, z) - 0.07),
    { min: [-1.1, -1.1, -1.1], max: [2.7, 1.1, 1.1] },
    0.04,
  );
  const guide = new Guide(lookAt({ width: 480, height: 240 }, 800, [0.7, 0, 9], [0.7, 0, 0]), toy);
  const upperEdge = outlineVertices(guide)
    .map((vertex) => pointAt(toy.positions, vertex))
    .filter(([x, y]) => x > 1.1 && y > 0.055)
    .map(([x]) => x);
  const stops = [1.1, ...upperEdge.sort((a, b) => a - b), 2.5];
  expect(Math.max(...stops.slice(1).map((x, i) => x - stops[i]))).toBeLessThan(0.16);
});
