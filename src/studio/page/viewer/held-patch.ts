import { BufferGeometry, Color, DoubleSide, Mesh, MeshBasicMaterial, SRGBColorSpace } from 'three';
import type { Surface } from '../../../geometry/mesh.js';
import { range } from '../../../numerics/statistics.js';
import { HELD_COLOR } from './physics-colors.js';
import { vectors } from './surface-mesh.js';

export type HeldPatch = Mesh<BufferGeometry, MeshBasicMaterial>;

/** The held triangles, drawn through the object: they are mostly its underside, which no usual view shows. */
export function heldPatch({ positions, triangles }: Surface, held: boolean[]): HeldPatch {
  const corners = range(triangles.length / 3)
    .map((t) => [...triangles.subarray(3 * t, 3 * t + 3)])
    .filter((triangle) => triangle.every((vertex) => held[vertex]));
  const color = new Color().setRGB(...HELD_COLOR, SRGBColorSpace);
  return new Mesh(
    new BufferGeometry().setIndex(corners.flat()).setAttribute('position', vectors(positions)),
    new MeshBasicMaterial({ color, opacity: 0.55, transparent: true, depthTest: false, side: DoubleSide }),
  );
}
