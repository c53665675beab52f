import {
  DataTexture,
  DoubleSide,
  LinearFilter,
  MeshMatcapMaterial,
  SRGBColorSpace,
  Texture,
  BufferAttribute,
  type BufferGeometry,
} from 'three';
import { filmedBrightness } from '../../../vision/render/shade.js';
import type { SampledMesh } from '../worker/protocol.js';

const MATCAP_SIDE = 64;
/** Keeps the texture sharp where it is seen at a slant. */
const ANISOTROPY = 8;

/** Materials that the lights leave alone. The geometry gets a group for each: vertex colours, then any texture. */
export function filmedMaterials(geometry: BufferGeometry, { surface, picture }: SampledMesh): MeshMatcapMaterial[] {
  const { triangles, texture } = surface;
  const shared = { matcap: matcap(), side: DoubleSide };
  const colored = new MeshMatcapMaterial({ ...shared, vertexColors: true });
  const [bare, covered] = [0, 1].map((flag) =>
    triangles.filter((_, corner) => (texture?.covered[Math.floor(corner / 3)] ?? 0) === flag),
  );
  geometry.addGroup(0, bare.length, 0);
  if (!texture) return [colored];

  const sorted = new Uint32Array(triangles.length);
  sorted.set(bare);
  sorted.set(covered, bare.length);
  geometry.setIndex(new BufferAttribute(sorted, 1)).setAttribute('uv', new BufferAttribute(texture.uvs, 2));
  geometry.addGroup(bare.length, covered.length, 1);
  const map = new Texture(picture);
  Object.assign(map, { colorSpace: SRGBColorSpace, flipY: false, anisotropy: ANISOTROPY, needsUpdate: true });
  return [colored, new MeshMatcapMaterial({ ...shared, map })];
}

/** A white ball, shaded as in the videos. */
function matcap(): DataTexture {
  const offCenter = (index: number): number => (2 * index + 1) / MATCAP_SIDE - 1;
  const data = new Uint8Array(4 * MATCAP_SIDE ** 2).map((_, i) => {
    const sine = Math.hypot(offCenter((i >> 2) % MATCAP_SIDE), offCenter(Math.floor((i >> 2) / MATCAP_SIDE)));
    return Math.round(255 * filmedBrightness(Math.sqrt(Math.max(0, 1 - sine * sine))));
  });
  const ball = new DataTexture(data, MATCAP_SIDE, MATCAP_SIDE);
  return Object.assign(ball, {
    colorSpace: SRGBColorSpace,
    magFilter: LinearFilter,
    minFilter: LinearFilter,
    needsUpdate: true,
  });
}
