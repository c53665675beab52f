import { rotate, rotationAbout } from '../../geometry/pose.js';
import { solveSymmetricVector } from '../../numerics/decompositions.js';
import { zeros } from '../../numerics/matrix.js';
import { add, cross, dot, length, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { project, type Camera } from '../camera.js';
import type { Pixel, Size } from '../image.js';
import { expectedFocalLength, type LensPrior } from './lens-prior.js';

/** Asks that a point of the mesh appear on the line through `pixel` that has the unit normal `normal`. */
export interface Constraint {
  position: Vec3;
  pixel: Pixel;
  normal: Pixel;
  /** One over the variance of the miss, in pixels. */
  weight: number;
  /** Whether the line is a mask's edge. All of those may lie too far out, or in, by one unknown margin. */
  onOutline?: boolean;
}

/** Pixels. Blur and compression move the whole edge of a mask by about this much. */
const MARGIN_DEVIATION = 1;
/** Radians, or a change in a logarithm. The linear model holds no further. */
const LONGEST_STEP = 0.3;
/** Holds still what the constraints leave free, such as the turn of a ball. */
const DAMPING = 1;
/** A landmark next to the camera has derivatives so large that rounding would make the system indefinite. */
const RIDGE = 1e-12;
/** A turn (3), a shift in the picture (2), the logarithms of magnification and focal length, and the margin. */
const UNKNOWNS = 8;
const [FOCAL, MARGIN] = [6, 7];

/** The centred camera that shows `pivot` at `pixel`, with `magnification` pixels to a unit of length there. */
export function cameraShowing(
  { width, height }: Size,
  focalLength: number,
  rotation: Camera['rotation'],
  pivot: Vec3,
  pixel: Pixel,
  magnification: number,
): Camera {
  const [cx, cy] = [width / 2, height / 2];
  const inCamera = scale([pixel.x - cx, pixel.y - cy, focalLength], 1 / magnification);
  const translation = subtract(inCamera, rotation.map((row) => dot(row, pivot)) as Vec3);
  return { width, height, fx: focalLength, fy: focalLength, cx, cy, rotation, translation };
}

/** The rotation, followed by a turn about an axis in camera space. */
export function turned([right, down, forward]: Camera['rotation'], turn: Vec3): Camera['rotation'] {
  const back = rotationAbout(scale(add(add(scale(right, turn[0]), scale(down, turn[1])), scale(forward, turn[2])), -1));
  return [rotate(back, right), rotate(back, down), rotate(back, forward)];
}

/** The angle between two cameras' orientations, in radians: trace(A B^T) = 1 + 2 cos(angle). */
export function angleBetween(a: Camera, b: Camera): number {
  const trace = a.rotation.reduce((total, row, i) => total + dot(row, b.rotation[i]), 0);
  return Math.acos(Math.max(-1, Math.min(1, (trace - 1) / 2)));
}

/**
 * One Gauss-Newton step on a centred camera's pose and focal length f. With the pivot at (u, v) from the picture's
 * centre, and a = magnification R (point - pivot), a point appears at (u + a_x, v + a_y) / (1 + a_z / f). In these
 * terms f changes only the strength of perspective, and nothing depends on the mesh's unit.
 */
export function adjustCamera(camera: Camera, pivot: Vec3, constraints: Constraint[], lens: LensPrior): Camera {
  const { fx: focalLength, cx, cy, rotation } = camera;
  const [pivotX, pivotY, pivotDepth] = project(camera, pivot);
  const magnification = focalLength / pivotDepth;
  const H = zeros(UNKNOWNS, UNKNOWNS);
  const descent = new Float64Array(UNKNOWNS);
  for (const { position, pixel, normal, weight, onOutline } of constraints) {
    const [x, y, depth] = project(camera, position);
    if (!(depth > 0)) continue;
    const a = rotation.map((row) => magnification * dot(row, subtract(position, pivot))) as Vec3;
    const outward = (normal.x * (x - cx) + normal.y * (y - cy)) / focalLength;
    const byA = scale([normal.x, normal.y, -outward], pivotDepth / depth);
    const J = [...cross(a, byA), byA[0], byA[1], dot(a, byA), -a[2] * byA[2], onOutline ? 1 : 0];
    const miss = normal.x * (pixel.x - x) + normal.y * (pixel.y - y);
    for (let i = 0; i < UNKNOWNS; i++) {
      descent[i] += weight * J[i] * miss;
      for (let j = i; j < UNKNOWNS; j++) H.data[i * UNKNOWNS + j] += weight * J[i] * J[j];
    }
  }
  const stiffness = [1, 1, 1, focalLength ** -2, focalLength ** -2, 1, 0, 0].map((unit) => DAMPING * unit);
  stiffness[FOCAL] = lens.deviation ** -2;
  stiffness[MARGIN] = MARGIN_DEVIATION ** -2;
  stiffness.forEach((value, i) => (H.data[i * UNKNOWNS + i] += value));
  descent[FOCAL] -= stiffness[FOCAL] * Math.log(focalLength / expectedFocalLength(lens, camera));

  const step = solveSymmetricVector(H, descent, RIDGE);
  const reach = Math.max(length([step[0], step[1], step[2]]), Math.abs(step[5]), Math.abs(step[FOCAL]));
  const [pitch, yaw, roll, right, down, growth, zoom] = step.map((value) => value * Math.min(1, LONGEST_STEP / reach));
  const pixel = { x: pivotX + right, y: pivotY + down };
  return cameraShowing(
    camera,
    focalLength * Math.exp(zoom),
    turned(rotation, [pitch, yaw, roll]),
    pivot,
    pixel,
    magnification * Math.exp(growth),
  );
}
