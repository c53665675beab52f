import { add, distance, dot, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import type { Surface } from '../mesh.js';
import { PointGrid } from '../queries/point-grid.js';
import { isInside } from '../queries/signed-distance.js';
import type { SurfaceHit, TriangleTree } from '../queries/triangle-tree.js';
import { areaVector, cornersOf } from '../surface/facets.js';

/** Samples are about this share of the thickness apart, so that balls around them overlap into an even layer. */
const SAMPLE_STEP = 1 / 3;

/** The share of the thickness by which a ray steps past a triangle. */
const RAY_OFFSET = 1e-4;

/**
 * Walls that meet at an angle with a smaller cosine are the edge of something thick. Just under cos(60 degrees), so
 * that a three-sided stem counts as thin.
 */
const MIN_OPPOSITION = 0.45;

/**
 * Points midway through the solid, wherever it is thinner than `thickness` along the surface's normal. A sheet with no
 * thickness gives points on itself.
 */
export function findThinParts(surface: Surface, tree: TriangleTree, thickness: number): Vec3[] {
  const step = SAMPLE_STEP * thickness;
  const sampled = new PointGrid(step);
  const middles: Vec3[] = [];
  for (let triangle = 0; triangle < surface.triangles.length / 3; triangle++) {
    const corners = cornersOf(surface, triangle);
    const inward = scale(normalize(areaVector(corners)), -1);
    forEachSample(corners, step, (point) => {
      // Crowding is judged a little way in, which tells apart the sides of a stem that is thinner than the step.
      if (!sampled.addIfClear(add(point, scale(inward, step)), step / 2)) return;
      const depth = depthBelow(surface, tree, point, inward, thickness);
      if (depth < thickness) middles.push(add(point, scale(inward, depth / 2)));
    });
  }
  return middles;
}

/**
 * How far behind a point of the surface an opposite wall is. Infinity if there is none within `limit`, or if the point
 * is buried.
 */
export function depthBelow(surface: Surface, tree: TriangleTree, point: Vec3, inward: Vec3, limit: number): number {
  const offset = RAY_OFFSET * limit;
  const at = (depth: number): Vec3 => add(point, scale(inward, depth));
  let depth = 0;
  let farSide: SurfaceHit | undefined;
  for (;;) {
    const hit = tree.raycast(at(depth + offset), inward, limit);
    const gap = hit?.distance ?? Infinity;
    // Crossing parts leave triangles within the solid, so a hit is the far side only if what follows it is outside.
    if (!isInside(tree, at(depth + offset + Math.min(gap, limit) / 2))) break;
    depth += offset + gap;
    farSide = hit;
    if (depth >= limit) return Infinity;
  }
  // With no solid behind it the point is on a sheet, unless it is only on a wrinkle of something thick.
  if (!farSide) return isInside(tree, at(limit / 2)) || isInside(tree, at(-limit / 2)) ? Infinity : 0;
  const farNormal = normalize(areaVector(cornersOf(surface, farSide.triangle)));
  return dot(farNormal, inward) < MIN_OPPOSITION || isInside(tree, at(-offset)) ? Infinity : depth;
}

type Visit = (point: Vec3, piece: Vec3[]) => void;

/** Visits points all over a triangle, by halving its longest edge until that is shorter than `step`. */
export function forEachSample(corners: Vec3[], step: number, visit: Visit): void {
  const [a, b, c] = corners;
  const ab = distance(a, b);
  const bc = distance(b, c);
  const ca = distance(c, a);
  const longest = Math.max(ab, bc, ca);
  if (longest < step) return visit(scale(add(add(a, b), c), 1 / 3), corners);
  if (longest === ab) sampleHalves(a, b, c, step, visit);
  else if (longest === bc) sampleHalves(b, c, a, step, visit);
  else sampleHalves(c, a, b, step, visit);
}

function sampleHalves(a: Vec3, b: Vec3, apex: Vec3, step: number, visit: Visit): void {
  const middle = scale(add(a, b), 1 / 2);
  forEachSample([a, middle, apex], step, visit);
  forEachSample([middle, b, apex], step, visit);
}
