import { expect, it } from 'vitest';
import { stuffIsosurface } from '../../../src/geometry/meshing/stuffing.js';
import { narrowBandDistance } from '../../../src/geometry/queries/signed-distance.js';
import { TriangleTree } from '../../../src/geometry/queries/triangle-tree.js';
import { ball, cuboid, UNIT_BOUNDS } from '../solids.js';

const cube = cuboid([-0.75, -0.75, -0.75], [0.75, 0.75, 0.75]);

it.each([
  ['a ball', ball(0.9)],
  ['a cube through lattice points', cube],
  ['an open box', { ...cube, triangles: cube.triangles.subarray(6) }],
])('gives the same mesh of %s with its rough values as without', (_, surface) => {
  const solid = narrowBandDistance(new TriangleTree(surface), UNIT_BOUNDS, 0.5);
  const plain = stuffIsosurface((x, y, z) => solid(x, y, z), UNIT_BOUNDS, 0.25);
  expect(stuffIsosurface(solid, UNIT_BOUNDS, 0.25)).toEqual(plain);
});
