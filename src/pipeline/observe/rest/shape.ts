import { InputError } from '../../../errors.js';
import { type Surface } from '../../../geometry/mesh.js';
import { dropUnusedVertices } from '../../../geometry/surface/compact.js';
import { pointAt, type Vec3 } from '../../../numerics/vec3.js';
import { project, type Camera } from '../../../vision/camera.js';
import { colorFromImage } from '../../../vision/coloring.js';
import type { RgbImage } from '../../../vision/image.js';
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
  /** Of a silhouette. */
  ground?: Ground;
}

export interface Ground {
  /** A unit vector in the world. */
  up: Vec3;
  /** Whether the object is taken to lie on the table, and not to stand or hang. */
  lies: boolean;
  /** Whether it stands on feet that show how it is turned. */
  hasFeet: boolean;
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
