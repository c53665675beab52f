import type { Surface } from '../geometry/mesh.js';
import { pointAt } from '../numerics/vec3.js';
import { project, type Camera } from './camera.js';
import { isInside, type RgbImage } from './image.js';
import type { Mask } from './masks/mask.js';

/** Pixels this near the outline are mixed with the background. */
const RIM_PIXELS = 2;

/** Vertex colours from a picture. Hidden vertices take the colour of what is in front of them. */
export function colorFromImage({ positions }: Surface, camera: Camera, image: RgbImage, mask: Mask): Float32Array {
  const source = nearestInteriorPixels(mask);
  const colors = new Float32Array(positions.length);
  for (let v = 0; v < positions.length / 3; v++) {
    const [x, y] = project(camera, pointAt(positions, v));
    const column = Math.min(Math.max(Math.floor(x) || 0, 0), image.width - 1);
    const row = Math.min(Math.max(Math.floor(y) || 0, 0), image.height - 1);
    const pixel = source[row * image.width + column];
    for (let channel = 0; channel < 3; channel++) colors[3 * v + channel] = image.data[3 * pixel + channel] / 255;
  }
  return colors;
}

/** For each pixel, the nearest one that is clear of the outline, or on the ridge of a part too thin for that. */
function nearestInteriorPixels(mask: Mask): Int32Array {
  const { depth } = flood(mask, (pixel) => mask.data[pixel] === 0);
  const isRidge = (pixel: number): boolean => neighbours(mask, pixel).every((other) => depth[other] <= depth[pixel]);
  return flood(mask, (pixel) => mask.data[pixel] === 1 && (depth[pixel] > RIM_PIXELS || isRidge(pixel))).origin;
}

/** Breadth first from the seeds: each pixel's nearest seed, and the steps to it. */
function flood(mask: Mask, isSeed: (pixel: number) => boolean): { origin: Int32Array; depth: Int32Array } {
  const origin = new Int32Array(mask.data.length).fill(-1);
  const depth = new Int32Array(mask.data.length);
  const queue: number[] = [];
  for (let pixel = 0; pixel < origin.length; pixel++) if (isSeed(pixel)) queue.push((origin[pixel] = pixel));
  for (const pixel of queue) {
    for (const next of neighbours(mask, pixel)) {
      if (origin[next] >= 0) continue;
      origin[next] = origin[pixel];
      depth[next] = depth[pixel] + 1;
      queue.push(next);
    }
  }
  return { origin, depth };
}

function neighbours(mask: Mask, pixel: number): number[] {
  const x = pixel % mask.width;
  const y = Math.floor(pixel / mask.width);
  return [
    { x: x - 1, y },
    { x: x + 1, y },
    { x, y: y - 1 },
    { x, y: y + 1 },
  ]
    .filter((next) => isInside(next, mask))
    .map((next) => next.y * mask.width + next.x);
}
