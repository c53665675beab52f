import { Random } from '../../numerics/random.js';
import { sum } from '../../numerics/statistics.js';
import { add, length, normalize, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { boundsOf, diagonalOf, type Surface } from '../mesh.js';
import { isInside } from '../queries/signed-distance.js';
import type { TriangleTree } from '../queries/triangle-tree.js';
import { sampleByWeight } from '../sampling.js';
import { areaVector, centroidOf, cornersOf, measureSurface } from '../surface/facets.js';

export interface SolidVolume {
  volume: number;
  /** As a share of the volume. */
  uncertainty: number;
}

const PROBED_TRIANGLES = 512;
/** Probes stand this share of the diagonal off their triangle. */
const PROBE_OFFSET = 1e-6;
/** Just outside a closed surface the winding number is 0, to well within this error of its far-field sum. */
const WINDING_ERROR = 0.1;
/** Holes and crossings that touch less than this share of the area change the volume less than sampling would. */
const NEGLIGIBLE_FLAWS = 0.01;
const SAMPLES_PER_AXIS = 40;

/**
 * The volume inside an oriented surface. The sum over its triangles counts crossing parts twice and misses what lies
 * behind a hole, so where the surface has either, points in its box are tested instead.
 */
export function solidVolume(surface: Surface, tree: TriangleTree): SolidVolume {
  const random = new Random(0);
  if (flawedShare(surface, tree, random) < NEGLIGIBLE_FLAWS) {
    return { volume: measureSurface(surface).volume, uncertainty: 0 };
  }
  const { min, max } = boundsOf(surface.positions);
  const cell = scale(subtract(max, min), 1 / SAMPLES_PER_AXIS);
  let inside = 0;
  for (let sample = 0; sample < SAMPLES_PER_AXIS ** 3; sample++) {
    const steps = (axis: number): number => Math.floor(sample / SAMPLES_PER_AXIS ** axis) % SAMPLES_PER_AXIS;
    if (isInside(tree, min.map((low, axis) => low + (steps(axis) + random.uniform()) * cell[axis]) as Vec3)) inside++;
  }
  return { volume: inside * cell[0] * cell[1] * cell[2], uncertainty: 2 / Math.sqrt(inside) };
}

/** The share of the area that is buried in another part, or beside a hole. */
function flawedShare(surface: Surface, tree: TriangleTree, random: Random): number {
  const areas = new Float64Array(surface.triangles.length / 3).map((_, t) => length(areaVector(cornersOf(surface, t))));
  const offset = PROBE_OFFSET * diagonalOf(boundsOf(surface.positions));
  const { chosen, weights } = sampleByWeight(areas, PROBED_TRIANGLES, random);
  const flawed = weights.map((weight, i) => {
    const corners = cornersOf(surface, chosen[i]);
    const outside = add(centroidOf(corners), scale(normalize(areaVector(corners)), offset));
    return Math.abs(tree.windingNumber(outside)) > WINDING_ERROR ? weight : 0;
  });
  return sum(flawed) / sum(weights);
}
