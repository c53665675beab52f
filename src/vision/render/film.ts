import { offsetAt } from '../../fem/paths.js';
import type { Collider } from '../../fem/scene.js';
import { boundsOf, centerOf, diagonalOf, type Surface } from '../../geometry/mesh.js';
import { meshIsosurface } from '../../geometry/meshing/isosurface.js';
import { positionsAt, type Motion } from '../../geometry/motion.js';
import { range } from '../../numerics/statistics.js';
import { add, cross, dot, normalize, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { lookAt, type Camera } from '../camera.js';
import type { RgbImage } from '../image.js';
import { blankImage, drawSurface } from './draw.js';
import { framingCamera } from './framing.js';

const SIZE = { width: 800, height: 600 };
const BACKDROP: Vec3 = [0.2, 0.22, 0.26];
const BODY_COLOR: Vec3 = [0.95, 0.7, 0.3];
const COLLIDER_COLOR: Vec3 = [0.62, 0.66, 0.72];
/** A three-quarter view from a little above, for a mesh that comes without a camera. */
const USUAL_VIEW = lookAt(SIZE, 1, [0.5, 0.35, 1], [0, 0, 0]);
/** Half the side of the square that stands for a plane, in sizes of the body. */
const PLANE_REACH = 0.9;
const MOST_FRAMES_A_SECOND = 60;

/** A motion rendered among its colliders, in real time. Frames beyond what a screen shows are skipped. */
export function filmMotion(
  motion: Motion,
  skin: Omit<Surface, 'positions'>,
  colliders: Collider[],
  view: Camera = USUAL_VIEW,
): { frames: Iterable<RgbImage>; framesPerSecond: number } {
  const count = motion.frames.length;
  const rate = count > 1 ? (count - 1) / (motion.frames[count - 1].time - motion.frames[0].time) : 1;
  const stride = Math.max(1, Math.round(rate / MOST_FRAMES_A_SECOND));
  const camera = framingCamera(motion, view, 0, SIZE);
  const scenery = colliders.map((collider) => surfaceOf(collider, motion.rest));
  const scene = { ...skin, ...merge([{ ...skin, positions: motion.rest }, ...scenery]), closed: false };
  function* frames(): Generator<RgbImage> {
    for (let frame = 0; frame < count; frame += stride) {
      scene.positions.set(positionsAt(motion, frame));
      // A single frame is an equilibrium, with each collider at its path's end.
      const time = count > 1 ? motion.frames[frame].time : Infinity;
      let at = motion.rest.length;
      scenery.forEach(({ positions }, part) => {
        const offset = offsetAt(colliders[part].path ?? [], time);
        positions.forEach((coordinate, i) => (scene.positions[at++] = coordinate + offset[i % 3]));
      });
      const image = blankImage(SIZE, BACKDROP);
      drawSurface(image, camera, scene, { litFrom: skin.triangles.length / 3 });
      yield image;
    }
  }
  return { frames: frames(), framesPerSecond: rate / stride };
}

function surfaceOf(collider: Collider, body: Float64Array): Surface {
  if ('mesh' in collider) return collider.mesh;
  if ('sphere' in collider) {
    const { center, radius } = collider.sphere;
    const ball = meshIsosurface((x, y, z) => Math.hypot(x, y, z) - 1, { min: [-1, -1, -1], max: [1, 1, 1] }, 0.1);
    return { ...ball, positions: ball.positions.map((coordinate, i) => center[i % 3] + radius * coordinate) };
  }
  const bounds = boundsOf(body);
  const normal = normalize(collider.plane.normal);
  const below = subtract(
    centerOf(bounds),
    scale(normal, dot(normal, subtract(centerOf(bounds), collider.plane.point))),
  );
  const across = scale(
    normalize(cross(normal, Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0])),
    PLANE_REACH * diagonalOf(bounds),
  );
  const corners = range(4).flatMap((i) =>
    add(below, add(scale(across, i & 1 ? 1 : -1), scale(cross(normal, across), i & 2 ? 1 : -1))),
  );
  return { positions: Float64Array.from(corners), triangles: Uint32Array.of(0, 1, 3, 0, 3, 2) };
}

/** One surface, so that its parts hide each other. The first is the body. */
function merge(parts: Surface[]): Surface {
  const total = (key: 'positions' | 'triangles'): number => parts.reduce((sum, part) => sum + part[key].length, 0);
  const merged = {
    positions: new Float64Array(total('positions')),
    triangles: new Uint32Array(total('triangles')),
    colors: new Float32Array(total('positions')),
  };
  let [coordinates, corners] = [0, 0];
  parts.forEach(({ positions, triangles, colors }, part) => {
    merged.positions.set(positions, coordinates);
    merged.colors.set(
      colors ?? positions.map((_, i) => (part === 0 ? BODY_COLOR : COLLIDER_COLOR)[i % 3]),
      coordinates,
    );
    merged.triangles.set(
      triangles.map((vertex) => vertex + coordinates / 3),
      corners,
    );
    coordinates += positions.length;
    corners += triangles.length;
  });
  return merged;
}
