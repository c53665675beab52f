import { expect, it } from 'vitest';
import { vertexNormals } from '../../../src/geometry/mesh.js';
import { meshIsosurface } from '../../../src/geometry/meshing/isosurface.js';
import { dot, pointAt } from '../../../src/numerics/vec3.js';
import { eulerCharacteristic, isClosedManifold, pointsOf, UNIT_BOUNDS } from '../solids.js';

it('meshes a torus as a closed surface with one handle', () => {
  const torus = (x: number, y: number, z: number) => Math.hypot(Math.hypot(x, y) - 0.7, z) - 0.25;
  const { positions, triangles } = meshIsosurface(torus, UNIT_BOUNDS, 0.1);
  expect(isClosedManifold(triangles)).toBe(true);
  expect(eulerCharacteristic(triangles)).toBe(0);
  expect(pointsOf(positions).every((point) => Math.abs(torus(...point)) < 1e-4)).toBe(true);
});

it('gives a sphere normals within three degrees of outward', () => {
  const { positions, triangles } = meshIsosurface((x, y, z) => x * x + y * y + z * z - 1, UNIT_BOUNDS, 0.1);
  const normals = vertexNormals(positions, triangles);
  const cosines = pointsOf(positions).map((point, i) => dot(point, pointAt(normals, i)));
  expect(Math.min(...cosines)).toBeGreaterThan(Math.cos(Math.PI / 60));
});
