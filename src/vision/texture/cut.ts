import type { Surface, SurfaceTexture } from '../../geometry/mesh.js';
import { colorInPicture } from '../../geometry/surface/color-at.js';
import type { Camera } from '../camera.js';
import type { RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { interpolateAt } from '../render/rasterize.js';
import { chartOf } from './chart.js';
import { nearestSeeds } from './nearest-seeds.js';

/** The picture on the triangles that it shows. It fades into the vertex colours, so it meets the others without a seam. */
export function cutTexture(
  surface: Surface,
  colors: Float32Array,
  camera: Camera,
  image: RgbImage,
  mask: Mask,
): Required<Omit<SurfaceTexture, 'jpeg'>> {
  const { covered, triangles, raster, uvs, sources, trust } = chartOf(surface, camera, image, mask);
  const data = new Uint8Array(3 * trust.length);
  const [smooth, sharp] = [new Float64Array(3), new Float64Array(3)];
  // Filtering reaches beyond the triangles, where the nearest texel is repeated.
  nearestSeeds(raster, (texel) => raster.triangle[texel] >= 0).forEach((nearest, texel) => {
    if (nearest < 0) return;
    interpolateAt(raster, triangles, nearest, colors, smooth);
    colorInPicture(image, sources[2 * nearest], sources[2 * nearest + 1], sharp);
    for (let i = 0; i < 3; i++) data[3 * texel + i] = 255 * (smooth[i] + trust[nearest] * (sharp[i] - smooth[i])) + 0.5;
  });
  return { covered, uvs, pixels: { width: raster.width, height: raster.height, data } };
}
