import { compressed } from '../../formats/texture.js';
import { boundsOf } from '../../geometry/mesh.js';
import { pointAt } from '../../numerics/vec3.js';
import { project, resizeCamera } from '../../vision/camera.js';
import { fitWithin } from '../../vision/image.js';
import { cutTexture } from '../../vision/texture/cut.js';
import { frameAt, resizeClip, type Clip } from '../observe/clip.js';
import type { RestShape } from '../observe/rest/shape.js';

/** The most texels across the object, which keeps the JPEG to a few hundred kilobytes. */
const LONGEST_SIDE = 1024;

/** A rest shape whose colours are the clip's, with a texture as well. */
export async function textured(rest: RestShape, clip: Clip): Promise<RestShape> {
  const { surface, camera, mask } = rest;
  if (!surface.colors) return rest;
  const { width, height } = clip.video;
  const full = resizeCamera(camera, clip.video);
  const { min, max } = boundsOf(
    [...new Set(surface.triangles)].flatMap((vertex) => project(full, pointAt(surface.positions, vertex))),
  );
  const across = Math.max(Math.min(max[0] - min[0], width), Math.min(max[1] - min[1], height));
  const size = fitWithin(clip.video, (Math.max(width, height) * LONGEST_SIDE) / across);
  const image = await frameAt(resizeClip(clip, size), rest.frame);
  const cut = cutTexture(surface, surface.colors, camera, image, mask);
  return { ...rest, surface: { ...surface, filmed: true, texture: { ...cut, ...(await compressed(cut.pixels)) } } };
}
