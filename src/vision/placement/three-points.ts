import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import type { Camera } from '../camera.js';
import type { Size } from '../image.js';
import { cameraShowing } from './adjust.js';
import { expectedFocalLength, type LensPrior } from './lens-prior.js';
import type { Pair } from './pairs.js';

/** A triangle with a smaller sine at its first corner is a line, about which the camera could turn freely. */
const LEAST_SINE = 1e-3;

/**
 * The two cameras that fit three pairs if perspective is ignored: the triangle may lean towards the viewer or away.
 * There are none for points in a line.
 *
 * In a frame on the triangle, the pairs give the first two entries of the scaled rotation's rows, p and q. The third
 * entries s and t must make the rows orthogonal and equally long: (s + i t)^2 = |q|^2 - |p|^2 - 2 i p.q.
 */
export function camerasFromThree(size: Size, [a, b, c]: Pair[], lens: LensPrior): Camera[] {
  const [ab, ac] = [subtract(b.position, a.position), subtract(c.position, a.position)];
  if (!(length(cross(ab, ac)) > LEAST_SINE * length(ab) * length(ac))) return [];
  const [along, normal] = [normalize(ab), normalize(cross(ab, ac))];
  const across = cross(normal, along);
  const [p, q] = (['x', 'y'] as const).map((axis): Vec3 => {
    const first = (b.pixel[axis] - a.pixel[axis]) / length(ab);
    const second = (c.pixel[axis] - a.pixel[axis] - first * dot(ac, along)) / dot(ac, across);
    return add(scale(along, first), scale(across, second));
  });
  const [real, imaginary] = [dot(q, q) - dot(p, p), -2 * dot(p, q)];
  const [modulus, angle] = [Math.sqrt(Math.hypot(real, imaginary)), Math.atan2(imaginary, real) / 2];
  return [modulus, -modulus].flatMap((lean) => {
    const right = add(p, scale(normal, lean * Math.cos(angle)));
    const down = add(q, scale(normal, lean * Math.sin(angle)));
    if (length(right) === 0) return [];
    const rotation: Camera['rotation'] = [normalize(right), normalize(down), normalize(cross(right, down))];
    return [cameraShowing(size, expectedFocalLength(lens, size), rotation, a.position, a.pixel, length(right))];
  });
}
