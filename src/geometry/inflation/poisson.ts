import type { FlatMesh } from './dome-mesh.js';

/** Conjugate gradients stop when the preconditioned residual has fallen by this factor. */
const TOLERANCE = 1e-7;

/**
 * Solves laplacian(u) = -4 with u = 0 on the rim, which on a disc gives u = R^2 - r^2. With the cotangent weights w,
 * each inner vertex has sum_j w_ij (u_i - u_j) = sum_j w_ij |x_i - x_j|^2. That load, four times the Voronoi area,
 * makes the disc exact on any mesh, so an uneven mesh leaves no bumps.
 */
export function solvePoisson({ positions, triangles, onRim }: FlatMesh): Float64Array {
  const count = onRim.length;
  // For each corner: the far end of the edge that leaves it, and its triangle's part of that edge's weight.
  const ends = triangles.map((_, corner) => triangles[corner % 3 === 2 ? corner - 2 : corner + 1]);
  const weights = new Float64Array(triangles.length);
  const diagonal = new Float64Array(count);
  const residual = new Float64Array(count);
  triangles.forEach((a, corner) => {
    const b = ends[corner];
    const c = triangles[corner % 3 === 0 ? corner + 2 : corner - 1];
    const ax = positions[3 * a] - positions[3 * c];
    const ay = positions[3 * a + 1] - positions[3 * c + 1];
    const bx = positions[3 * b] - positions[3 * c];
    const by = positions[3 * b + 1] - positions[3 * c + 1];
    weights[corner] = (ax * bx + ay * by) / (ax * by - ay * bx) / 2;
    const load = weights[corner] * ((ax - bx) ** 2 + (ay - by) ** 2);
    diagonal[a] += weights[corner];
    diagonal[b] += weights[corner];
    residual[a] += load;
    residual[b] += load;
  });

  // A preconditioner of zero keeps the rim out of every search direction.
  const inverse = diagonal.map((value, i) => (onRim[i] ? 0 : 1 / value));
  const u = new Float64Array(count);
  const direction = residual.map((value, i) => inverse[i] * value);
  const image = new Float64Array(count);
  let size = direction.reduce((sum, value, i) => sum + value * residual[i], 0);
  const goal = TOLERANCE ** 2 * size;
  for (let iteration = 0; iteration < count && size > goal; iteration++) {
    image.fill(0);
    let curvature = 0;
    for (let corner = 0; corner < triangles.length; corner++) {
      const difference = direction[triangles[corner]] - direction[ends[corner]];
      image[triangles[corner]] += weights[corner] * difference;
      image[ends[corner]] -= weights[corner] * difference;
      curvature += weights[corner] * difference * difference;
    }
    const step = size / curvature;
    let nextSize = 0;
    for (let i = 0; i < count; i++) {
      u[i] += step * direction[i];
      residual[i] -= step * image[i];
      nextSize += inverse[i] * residual[i] * residual[i];
    }
    for (let i = 0; i < count; i++) direction[i] = inverse[i] * residual[i] + (nextSize / size) * direction[i];
    size = nextSize;
  }
  return u;
}
