import { boundsOf, centerOf, diagonalOf } from '../../../geometry/mesh.js';
import { add, pointAt, scale } from '../../../numerics/vec3.js';
import { lookAt, unproject, USUAL_FOCAL_LENGTH, type Camera, type Intrinsics } from '../../../vision/camera.js';
import { colorFromImage } from '../../../vision/coloring.js';
import { findPitch } from '../../../vision/horizon.js';
import type { Pixel, RgbImage } from '../../../vision/image.js';
import { inflateSilhouette } from '../../../vision/masks/inflate.js';
import type { Mask } from '../../../vision/masks/mask.js';
import { loadOpenCv } from '../../../vision/opencv.js';
import { standOnFeet } from './footing.js';
import type { RestShape } from './shape.js';

const DEGREE = Math.PI / 180;
/** How far people usually look down at a toy. */
const USUAL_PITCH = 26 * DEGREE;
/**
 * The pitch from which what is seen is a toy's top, and the most that is taken. Any lens but the usual one may make the
 * view seem steeper than it is, so without the lens the first is higher and the second lower.
 */
const STEEP = {
  withLens: { fromAbove: 45 * DEGREE, most: 65 * DEGREE },
  without: { fromAbove: 58 * DEGREE, most: 52 * DEGREE },
};
/** Of a rounded thing's thickness, the share that is left when it lies, and the share of that below its widest. */
const LYING = { thickness: 0.8, underside: 0.2 };

export interface Inflation {
  /** The diagonal of the bounding box, in metres. */
  size: number;
  vertices: number;
  camera?: Camera;
  /** In pixels, if no camera is given. */
  focalLength?: number;
  intrinsics?: Intrinsics;
  /** Where it stands on something, in the picture. */
  feet?: Pixel[];
}

/**
 * The silhouette made solid. Seen from high above, it lies on the table with a flat underside. Otherwise it stands.
 * Without a camera, the world has y up and z toward the camera.
 */
export async function restShapeFromMask(
  mask: Mask,
  frame: number,
  image: RgbImage,
  { size, vertices, camera: given, focalLength: lens, intrinsics, feet = [] }: Inflation,
): Promise<RestShape> {
  const inflated = inflateSilhouette(mask, { vertices });
  const bounds = boundsOf(inflated.positions);
  const measured = given ?? intrinsics;
  const focalLength = measured
    ? (measured.fx + measured.fy) / 2
    : (lens ?? USUAL_FOCAL_LENGTH * Math.max(mask.width, mask.height));
  const depth = (focalLength * size) / diagonalOf(bounds);
  const steep = measured || lens ? STEEP.withLens : STEEP.without;
  const seen = findPitch(await loadOpenCv(), image, mask, focalLength, USUAL_PITCH);
  const lies = seen > steep.fromAbove;
  const pitch = Math.min(lies ? steep.most : STEEP.withLens.fromAbove, seen);
  const [sin, cos] = [Math.sin(pitch), Math.cos(pitch)];
  const camera = given ?? { ...lookAt(mask, focalLength, [0, depth * sin, depth * cos], [0, 0, 0]), ...intrinsics };
  const [, down, forward] = camera.rotation;
  const ground = { up: add(scale(down, -cos), scale(forward, -sin)), lies, hasFeet: !lies && feet.length > 1 };

  // The depth at which a row's ray meets the plane that the solid is built about. A standing toy shows its top as well as
  // its front, so that plane is only halfway to upright.
  const slope = lies ? -cos / sin : Math.tan(pitch / 2);
  const nearness = (y: number): number => 1 - (slope * (y - camera.cy)) / focalLength;
  const middle = nearness(centerOf(bounds)[1]);
  const positions = new Float64Array(inflated.positions.length);
  for (let v = 0; v < positions.length / 3; v++) {
    const [x, y, height] = pointAt(inflated.positions, v);
    const beyond = lies ? 2 * LYING.thickness * height * (height > 0 ? LYING.underside : 1 - LYING.underside) : height;
    // Each vertex stays on its pixel's ray, so the outline is kept in perspective; the exponential keeps it in front.
    const onPlane = depth / Math.max(1 / 3, nearness(y) / middle);
    positions.set(unproject(camera, x, y, onPlane * Math.exp(beyond / focalLength)), 3 * v);
  }
  const upright = { positions, triangles: inflated.triangles };
  const surface = lies ? upright : { ...upright, positions: standOnFeet(upright, camera, ground.up, feet) };
  const colors = colorFromImage(surface, camera, image, mask);
  return { frame, surface: { ...surface, colors, closed: true }, camera, mask, source: 'silhouette', ground };
}
