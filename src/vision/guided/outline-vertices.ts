import { farthestPoints } from '../../geometry/sampling.js';
import { range } from '../../numerics/statistics.js';
import { pointAt } from '../../numerics/vec3.js';
import { project } from '../camera.js';
import { Contour } from './contour.js';
import type { Guide } from './guide.js';

/** How many are spread over the whole surface, and along the rest frame's outline. */
const MOST = { surface: 600, outline: 160 };
/** In pixels: how far inside the outline one of the latter may lie. */
const INSIDE = 3;

/**
 * The vertices at which the outline is looked for. Any part of the surface may turn into it. But a thin part has little
 * surface for its outline, so that of the rest frame is sampled too.
 */
export function outlineVertices(rest: Guide): number[] {
  const { surface, camera, eye } = rest;
  const { positions, triangles } = surface;
  const all = [...new Set(triangles)];
  const outward = new Contour(all, triangles).outwardIn(surface, eye);
  const pixels = Float64Array.from(
    range(positions.length / 3).flatMap((vertex) => project(camera, pointAt(positions, vertex)).slice(0, 2)),
  );
  const onOutline = all.filter((vertex, i) => {
    const [x, y] = [pixels[2 * vertex], pixels[2 * vertex + 1]];
    return (
      outward[i] &&
      [-INSIDE, INSIDE].some((step) => !rest.covers({ x: x + step, y }) || !rest.covers({ x, y: y + step }))
    );
  });
  return [
    ...new Set([
      ...farthestPoints(positions, all, MOST.surface),
      ...farthestPoints(pixels, onOutline, MOST.outline, 2),
    ]),
  ];
}
