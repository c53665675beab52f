import { InputError } from '../../../errors.js';
import { boundsOf, diagonalOf, type Surface } from '../../../geometry/mesh.js';
import { dropUnusedVertices } from '../../../geometry/surface/compact.js';
import { pointAt } from '../../../numerics/vec3.js';
import { lookAt, project, unproject, USUAL_FOCAL_LENGTH, type Camera } from '../../../vision/camera.js';
import { colorFromImage } from '../../../vision/coloring.js';
import type { RgbImage } from '../../../vision/image.js';
import { inflateSilhouette } from '../../../vision/masks/inflate.js';
import type { Mask } from '../../../vision/masks/mask.js';
import { maskArea } from '../../../vision/masks/regions.js';
import { rasterize, silhouette } from '../../../vision/render/rasterize.js';

/** The object as it stands in the rest frame. The camera and the mask are in working pixels. */
export interface RestShape {
  /** Counted from the clip's first. */
  frame: number;
  surface: Surface;
  camera: Camera;
  mask: Mask;
  source: 'mesh' | 'silhouette';
}

/** With fewer pixels than this there is nothing to track or to mesh. */
export const LEAST_MASK_AREA = 100;

export function outlineOf(surface: Surface, camera: Camera): Mask {
  const outline = silhouette(rasterize(camera, surface.positions, surface.triangles));
  const area = maskArea(outline);
  if (area === outline.data.length) throw misplaced('fills the whole picture');
  if (area < LEAST_MASK_AREA) throw misplaced(`covers ${area} pixels of the picture`);
  const used = dropUnusedVertices(surface.positions, surface.triangles).sources;
  if (used.some((vertex) => project(camera, pointAt(surface.positions, vertex))[2] <= 0))
    throw misplaced('reaches behind it');
  return outline;
}

function misplaced(fault: string): InputError {
  return new InputError(
    `Seen through the camera, the --mesh ${fault}. Check that both use the same ` +
      'units, and that the camera goes from world to camera, with x right, y down and z forward.',
  );
}

export function restShapeFromMesh(
  surface: Surface,
  camera: Camera,
  frame: number,
  image: RgbImage,
  mask: Mask = outlineOf(surface, camera),
): RestShape {
  return {
    frame,
    surface: { ...surface, colors: surface.colors ?? colorFromImage(surface, camera, image, mask) },
    camera,
    mask,
    source: 'mesh',
  };
}

/**
 * The silhouette inflated to a solid whose bounding box has a diagonal of about `size` metres. Without a camera, the
 * view is along -z with y up, and the object lies about the plane z = 0.
 * @param lens the focal length in pixels, if no camera is given
 */
export function restShapeFromMask(
  mask: Mask,
  frame: number,
  image: RgbImage,
  size: number,
  vertices: number,
  given?: Camera,
  lens: number = USUAL_FOCAL_LENGTH * Math.max(mask.width, mask.height),
): RestShape {
  const inflated = inflateSilhouette(mask, { vertices });
  const focalLength = given ? (given.fx + given.fy) / 2 : lens;
  const metresPerPixel = size / diagonalOf(boundsOf(inflated.positions));
  const depth = focalLength * metresPerPixel;
  const camera = given ?? lookAt(mask, focalLength, [0, 0, depth], [0, 0, 0]);
  const positions = new Float64Array(inflated.positions.length);
  for (let v = 0; v < positions.length / 3; v++) {
    // Each vertex stays on its pixel's ray, so the outline is kept in perspective; the exponential keeps it in front.
    const [x, y, height] = pointAt(inflated.positions, v);
    positions.set(unproject(camera, x, y, depth * Math.exp(height / focalLength)), 3 * v);
  }
  const surface = { positions, triangles: inflated.triangles };
  return {
    frame,
    surface: { ...surface, colors: colorFromImage(surface, camera, image, mask) },
    camera,
    mask,
    source: 'silhouette',
  };
}
