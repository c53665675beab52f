import { expect, it } from 'vitest';
import { measureSurface } from '../../src/geometry/surface/facets.js';
import { boundaryTriangles, faceNeighbors, tetrahedronVolumes } from '../../src/geometry/volume.js';
import { isClosedManifold } from './solids.js';

const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 6, 0, 0, -12);
const pair = { positions, tetrahedra: Uint32Array.of(0, 1, 2, 3, 0, 2, 1, 4) };

it('gives signed volumes', () => {
  expect([...tetrahedronVolumes(pair)]).toEqual([1, 2]);
  expect([...tetrahedronVolumes({ positions, tetrahedra: Uint32Array.of(1, 0, 2, 3) })]).toEqual([-1]);
});

it('pairs tetrahedra across a shared face', () => {
  expect([...faceNeighbors(pair)]).toEqual([-1, -1, -1, 1, -1, -1, -1, 0]);
});

it('gives a closed, outward boundary without the shared face', () => {
  const triangles = boundaryTriangles(pair);
  expect(triangles).toHaveLength(18);
  expect(isClosedManifold(triangles)).toBe(true);
  expect(measureSurface({ positions, triangles }).volume).toBeCloseTo(3, 12);
});
