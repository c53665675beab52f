import type { Surface } from '../../geometry/mesh.js';
import { spread } from '../../numerics/statistics.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { unproject, type Camera } from '../camera.js';
import { brightnessAt, isInside, type Pixel } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { traceOutline } from '../masks/outline.js';
import { rasterize, silhouette } from '../render/rasterize.js';

/** A point on the outline of the mesh as a camera sees it. */
export interface OutlinePoint {
  position: Vec3;
  pixel: Pixel;
  /** Of unit length, outward. */
  normal: Pixel;
}

/** The tangent is taken between the points this many places before and after, to smooth over the pixels' steps. */
const TANGENT_REACH = 4;
/** Enough to average the pixels' steps away. */
const MOST_POINTS = 1500;

/** The mesh's outline, without the stretches where the picture's edge cuts it off. */
export function outlinePoints(camera: Camera, { positions, triangles }: Surface): OutlinePoint[] {
  const raster = rasterize(camera, positions, triangles);
  const { width, height, depth } = raster;
  const points = traceOutline(silhouette(raster)).flatMap((loop) =>
    loop.flatMap(([x, y], i) => {
      if (loop.length <= 4 * TANGENT_REACH || x < 1 || y < 1 || x > width - 1 || y > height - 1) return [];
      const [before, after] = [
        loop[(i + loop.length - TANGENT_REACH) % loop.length],
        loop[(i + TANGENT_REACH) % loop.length],
      ];
      const [dx, dy] = [after[0] - before[0], after[1] - before[1]];
      const chord = Math.hypot(dx, dy);
      // The point lies between two pixels, and the one outside is infinitely deep.
      const inner = Math.min(
        depth[Math.floor(y) * width + Math.floor(x)],
        depth[Math.ceil(y - 1) * width + Math.ceil(x - 1)],
      );
      return [{ position: unproject(camera, x, y, inner), pixel: { x, y }, normal: { x: dy / chord, y: -dx / chord } }];
    }),
  );
  return spread(points, MOST_POINTS);
}

/** How far along the normal the nearest edge of the mask lies that faces the same way; infinite if beyond `reach`. */
export function offsetToEdge(mask: Mask, { pixel, normal }: OutlinePoint, reach: number): number {
  const coverage = (offset: number): number =>
    brightnessAt(mask, pixel.x + offset * normal.x, pixel.y + offset * normal.y) - 1 / 2;
  let previous = coverage(0);
  const direction = previous > 0 ? 1 : -1;
  for (let offset = direction; Math.abs(offset) <= reach; offset += direction) {
    if (!isInside({ x: pixel.x + offset * normal.x, y: pixel.y + offset * normal.y }, mask)) break;
    const current = coverage(offset);
    if (current > 0 !== previous > 0) return offset - (direction * current) / (current - previous);
    previous = current;
  }
  return Infinity;
}

/** The area that the mesh's silhouette shares with the mask, over the area of their union. */
export function overlapOf(camera: Camera, { positions, triangles }: Surface, { data }: Mask): number {
  const { triangle } = rasterize(camera, positions, triangles);
  let [both, either] = [0, 0];
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (data[pixel] && triangle[pixel] >= 0) both++;
    if (data[pixel] || triangle[pixel] >= 0) either++;
  }
  return both / Math.max(1, either);
}
