import { boundsOf, diagonalOf, type Surface } from '../../geometry/mesh.js';
import { TriangleTree } from '../../geometry/queries/triangle-tree.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { sampleByWeight } from '../../geometry/sampling.js';
import { areaVector } from '../../geometry/surface/facets.js';
import { Random } from '../../numerics/random.js';
import { quantile } from '../../numerics/statistics.js';
import { add, dot, length, pointAt, scale, subtract } from '../../numerics/vec3.js';
import type { Camera } from '../camera.js';

const SAMPLES = 300;
/** A turn is a symmetry if it leaves this share of the surface within this share of the diagonal from the surface. */
const MATCHED_SHARE = 0.98;
const TOLERANCE = 0.02;

/** Whether the turn between two cameras' orientations takes the surface onto itself, so that both see the same solid. */
export function differBySymmetry(surface: Surface, first: Camera, second: Camera): boolean {
  const { positions, triangles } = surface;
  const middles = new Float64Array(triangles.length);
  const areas = new Float64Array(triangles.length / 3).map((_, t) => {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(positions, triangles[3 * t + corner]));
    middles.set(scale(add(add(a, b), c), 1 / 3), 3 * t);
    return length(areaVector([a, b, c]));
  });
  // Every symmetry leaves the centroid in place.
  const centroid = centroidOf(middles, areas);
  const tree = new TriangleTree(surface);
  const gaps = sampleByWeight(areas, SAMPLES, new Random(1)).chosen.map((t) => {
    const offset = subtract(pointAt(middles, t), centroid);
    const moved = second.rotation.map((row, i) => scale(row, dot(first.rotation[i], offset))).reduce(add, centroid);
    return tree.closestPoint(moved).distance;
  });
  return quantile(gaps, MATCHED_SHARE) < TOLERANCE * diagonalOf(boundsOf(positions));
}
