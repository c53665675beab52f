import { expect, it } from 'vitest';
import { subdivide } from '../../../src/geometry/surface/subdivide.js';
import { boundaryTriangles, signedVolume } from '../../../src/geometry/volume.js';
import { range, sum } from '../../../src/numerics/statistics.js';
import { gridVolume } from '../../fem/bar.js';

it('keeps a closed surface closed, with its volume and its colours', () => {
  const cube = gridVolume([1, 1, 1], [1, 1, 1]);
  const { positions, triangles, colors } = subdivide({
    positions: cube.positions,
    triangles: boundaryTriangles(cube),
    colors: new Float32Array(cube.positions),
  });
  // Euler's formula holds only if neighbours share their midpoints.
  expect([positions.length / 3, triangles.length / 3]).toEqual([26, 48]);
  const cones = range(48).map((t) =>
    signedVolume(positions, 0, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]),
  );
  expect(sum(cones)).toBeCloseTo(1, 12);
  expect([...colors!]).toEqual([...positions]);
});
