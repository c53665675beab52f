import type { Volume } from '../geometry/mesh.js';
import { shapeGradientsOf, tetrahedronVolumes } from '../geometry/volume.js';
import { blockOffset, patternOf, type Pattern } from '../numerics/block-matrix.js';
import { lumpedMasses } from './loads.js';

/** What a body needs to know of its mesh's elements, each of which lists four corners. */
export interface Elements {
  volumes: Float64Array;
  /** The gradient of each corner's shape function. */
  shapeGradients: Float64Array;
  /** Lumped: one for each vertex. */
  masses: Float64Array;
}

/** How elements couple their corners. */
export interface Coupling {
  pattern: Pattern;
  /** Sixteen for each element: the pattern's entry for each pair of its corners, by rows. */
  entries: Uint32Array;
}

const couplings = new WeakMap<Uint32Array, Coupling>();

/** It is kept with the mesh, whose bodies of other materials then share it, and their solvers its analysis. */
export function couplingOf({ positions, tetrahedra }: Volume): Coupling {
  const known = couplings.get(tetrahedra);
  if (known?.pattern.rowStart.length === positions.length / 3 + 1) return known;
  const pattern = patternOf(positions.length / 3, tetrahedra, 4);
  const entries = new Uint32Array(4 * tetrahedra.length);
  for (let at = 0; at < entries.length; at++)
    entries[at] = blockOffset(pattern, tetrahedra[at >> 2], tetrahedra[4 * (at >> 4) + (at & 3)]) / 9;
  couplings.set(tetrahedra, { pattern, entries });
  return { pattern, entries };
}

export function tetrahedralElements(volume: Volume, density: number): Elements {
  return {
    volumes: tetrahedronVolumes(volume),
    shapeGradients: shapeGradientsOf(volume),
    masses: lumpedMasses(volume, density),
  };
}

/**
 * Anticlockwise triangles in the plane z = 0, in plane strain. Each lists its last corner twice. No shape function varies
 * along z, so F keeps the identity's last column.
 */
export function triangleElements(
  { positions, tetrahedra: corners }: Volume,
  density: number,
  thickness: number,
): Elements {
  const volumes = new Float64Array(corners.length / 4);
  const [shapeGradients, masses] = [new Float64Array(3 * corners.length), new Float64Array(positions.length / 3)];
  for (const element of volumes.keys()) {
    const at = (corner: number, axis: number): number => positions[3 * corners[4 * element + (corner % 3)] + axis];
    const twiceArea = (at(1, 0) - at(0, 0)) * (at(2, 1) - at(0, 1)) - (at(2, 0) - at(0, 0)) * (at(1, 1) - at(0, 1));
    volumes[element] = (thickness * twiceArea) / 2;
    for (let a = 0; a < 3; a++) {
      const slopes = [at(a + 1, 1) - at(a + 2, 1), at(a + 2, 0) - at(a + 1, 0)].map((side) => side / twiceArea);
      shapeGradients.set(slopes, 12 * element + 3 * a);
      masses[corners[4 * element + a]] += (density * volumes[element]) / 3;
    }
  }
  return { volumes, shapeGradients, masses };
}
