import { boundsOf, diagonalOf, vertexNormals } from '../../geometry/mesh.js';
import { addScaled } from '../../numerics/vector.js';

/** As a share of the mesh's diagonal: far below any edge's length, far above rounding in float64. */
const DIFFERENCE_STEP = 1e-7;

/**
 * Unit normals n at rest and, for each shape s, the derivative of n(rest + w s) at w = 0, by central differences.
 * A viewer adds these up by the shapes' weights. A vertex that has no normal gets a constant one, pointing up.
 */
export function morphNormals(
  rest: Float64Array,
  shapes: Float32Array[],
  triangles: Uint32Array,
): { normals: Float32Array<ArrayBuffer>; derivatives: Float32Array<ArrayBuffer>[] } {
  const normals = new Float32Array(vertexNormals(rest, triangles));
  const diagonal = diagonalOf(boundsOf(rest));
  const derivatives = shapes.map((shape) => {
    const derivative = new Float32Array(rest.length);
    let reach = 0;
    for (let i = 0; i < shape.length; i++) reach = Math.max(reach, Math.abs(shape[i]));
    if (reach === 0 || diagonal === 0) return derivative;
    const step = (DIFFERENCE_STEP * diagonal) / reach;
    const [ahead, behind] = [step, -step].map((weight) =>
      vertexNormals(addScaled(rest.slice(), weight, shape), triangles),
    );
    for (let i = 0; i < derivative.length; i++) derivative[i] = (ahead[i] - behind[i]) / (2 * step);
    return derivative;
  });
  for (let i = 0; i < normals.length; i += 3) {
    if (normals[i] !== 0 || normals[i + 1] !== 0 || normals[i + 2] !== 0) continue;
    normals[i + 1] = 1;
    for (const derivative of derivatives) derivative.fill(0, i, i + 3);
  }
  return { normals, derivatives };
}
