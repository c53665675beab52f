import { expect, it } from 'vitest';
import { dropCrumbs, dropHingedPieces, findHinges, findPieces } from '../../../src/geometry/meshing/pieces.js';
import { tetrahedronVolumes } from '../../../src/geometry/volume.js';

/** A tetrahedron of volume 1, and another of the given volume that shares only its edge along x. */
function hinged(size: number) {
  return {
    positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 6, 0, -1, 0, 0, 0, -6 * size),
    tetrahedra: Uint32Array.of(0, 1, 2, 3, 0, 1, 4, 5),
  };
}

it('finds the vertices that pieces share', () => {
  const volume = hinged(2);
  expect(findPieces(volume).volumes).toEqual([1, 2]);
  expect(findHinges(volume, findPieces(volume)).map(({ vertex }) => vertex)).toEqual([0, 1]);
});

it('drops the smaller side of a hinge, with its vertices', () => {
  const volume = dropHingedPieces(hinged(2));
  expect([...tetrahedronVolumes(volume)]).toEqual([2]);
  expect(volume.positions).toHaveLength(12);
});

it('drops only pieces that are tiny beside the largest', () => {
  expect([...tetrahedronVolumes(dropCrumbs(hinged(0.001)))]).toEqual([1]);
  expect(dropCrumbs(hinged(0.1)).tetrahedra).toHaveLength(8);
});
