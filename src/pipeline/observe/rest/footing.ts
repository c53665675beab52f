import { boundsOf, diagonalOf, type Surface } from '../../../geometry/mesh.js';
import { diffuse } from '../../../geometry/surface/diffuse.js';
import { leastBy, mean, range, sum } from '../../../numerics/statistics.js';
import { add, dot, pointAt, scale, subtract, type Vec3 } from '../../../numerics/vec3.js';
import { cameraCenter, project, type Camera } from '../../../vision/camera.js';
import { pixelDistance, type Pixel } from '../../../vision/image.js';

/** As shares of the body's size: how far from its tip a foot reaches, and how far behind the nearest foot another may stand. */
const [FOOT, DEEPEST] = [0.06, 0.5];
/** Of the body's size. Feet that are closer than this across the picture are a pair, and do not show how the body is turned. */
const PAIR_WIDTH = 0.15;
/** Beside the smoothing: enough to pin the feet, and to leave all else free. */
const WEIGHTS = { foot: 1e3, other: 1e-9 };

/**
 * An inflated silhouette with its feet on one level floor. Seen from above, a foot that is higher in the picture is
 * further away. The body turns to follow them, and each leg leans by what is left. Every vertex stays on its ray.
 * @param feet in the picture
 */
export function standOnFeet(surface: Surface, camera: Camera, up: Vec3, feet: Pixel[]): Float64Array {
  const { positions } = surface;
  const [eye, size] = [cameraCenter(camera), diagonalOf(boundsOf(positions))];
  const rays = range(positions.length / 3).map((vertex) => subtract(pointAt(positions, vertex), eye));
  const pixels = rays.map((ray) => project(camera, add(eye, ray)));
  const depth = mean(pixels.map(([, , z]) => z));
  const inPixels = (size * camera.fx) / depth;

  // A foot's height below the eye grows in proportion to its distance.
  const found = feet
    .map((tip) => {
      const vertices = range(rays.length).filter(
        (vertex) => pixelDistance({ x: pixels[vertex][0], y: pixels[vertex][1] }, tip) < FOOT * inPixels,
      );
      return { x: tip.x, vertices, drop: Math.max(...vertices.map((vertex) => -dot(up, rays[vertex]))) };
    })
    .filter(({ drop }) => drop > 0);
  if (found.length < 2) return positions;
  const nearest = leastBy(found, ({ drop }) => -drop).drop;
  const standing = found.filter(({ drop }) => Math.log(nearest / drop) < (DEEPEST * size) / depth);
  const floor = mean(standing.map(({ drop }) => Math.log(drop)));
  const middle = mean(standing.map(({ x }) => x));
  const logs = standing.map(({ drop }) => floor - Math.log(drop));
  const turn =
    sum(standing.map(({ x }, i) => (x - middle) * logs[i])) /
    (sum(standing.map(({ x }) => (x - middle) ** 2)) + (PAIR_WIDTH * inPixels) ** 2);
  const turned = pixels.map(([x]) => turn * (x - middle));

  const weights = new Float64Array(rays.length).fill(WEIGHTS.other);
  const sums = new Float64Array(positions.length);
  standing.forEach(({ vertices }, i) => {
    for (const vertex of vertices) {
      weights[vertex] = WEIGHTS.foot;
      sums[3 * vertex] = WEIGHTS.foot * (logs[i] - turned[vertex]);
    }
  });
  const leaning = diffuse(surface, weights, sums, 1);
  return Float64Array.from(rays.flatMap((ray, v) => add(eye, scale(ray, Math.exp(turned[v] + leaning[3 * v])))));
}
