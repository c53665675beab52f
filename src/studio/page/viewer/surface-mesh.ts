import { BufferAttribute, BufferGeometry, Color, DoubleSide, Mesh, MeshStandardMaterial, SRGBColorSpace } from 'three';
import type { Surface } from '../../../geometry/mesh.js';

export type SurfaceMesh = Mesh<BufferGeometry, MeshStandardMaterial>;

const PLAIN_COLOR = 0xb9c2cc;

export function vectors(values: ArrayLike<number>): BufferAttribute {
  return new BufferAttribute(values instanceof Float32Array ? values : new Float32Array(values), 3);
}

/** A surface as three.js draws it. */
export function surfaceMesh({ positions, triangles, colors }: Surface, normals: ArrayLike<number>): SurfaceMesh {
  const geometry = new BufferGeometry()
    .setIndex(new BufferAttribute(triangles, 1))
    .setAttribute('position', vectors(positions))
    .setAttribute('normal', vectors(normals));
  const mesh = new Mesh(geometry, new MeshStandardMaterial({ roughness: 0.6, side: DoubleSide }));
  paintMesh(mesh, colors);
  return mesh;
}

/** Gives each vertex its sRGB colour or, without any, the whole mesh a plain one. */
export function paintMesh({ geometry, material }: SurfaceMesh, colors: Surface['colors']): void {
  if (colors) {
    if (!geometry.hasAttribute('color')) geometry.setAttribute('color', vectors(new Float32Array(colors.length)));
    const [linear, color] = [geometry.getAttribute('color'), new Color()];
    for (let i = 0; i < colors.length; i += 3)
      color.setRGB(colors[i], colors[i + 1], colors[i + 2], SRGBColorSpace).toArray(linear.array, i);
    linear.needsUpdate = true;
  }
  material.setValues({ vertexColors: !!colors, color: colors ? 0xffffff : PLAIN_COLOR });
  material.needsUpdate = true;
}
