import type { Volume } from '../geometry/mesh.js';
import { embedPoints } from '../geometry/queries/embedding.js';
import { shapeGradientsOf } from '../geometry/volume.js';
import { rowOf, zeros, type Matrix } from '../numerics/matrix.js';
import { addScaled } from '../numerics/vector.js';
import type { BasisField } from './basis-field.js';

/** The paper's mesh-based W: a matrix over the vertices of one mesh, and linear within each of its elements. */
export interface MeshBasis extends Pick<BasisField, 'center' | 'radius' | 'support'> {
  volume: Volume;
  /** Three rows for each vertex, and r columns. */
  values: Matrix;
  /** The encoder's first layer, of the same shape: its features are projection^T u. */
  projection: Matrix;
}

/** W at each rest position: three rows for each point. */
export function evaluateMeshBasis({ volume, values }: MeshBasis, points: Float64Array): Matrix {
  const { corners, weights } = embedPoints(volume, points);
  const basis = zeros(points.length, values.columns);
  corners.forEach((vertex, corner) => {
    for (let i = 0; i < 3; i++)
      addScaled(rowOf(basis, 3 * (corner >> 2) + i), weights[corner], rowOf(values, 3 * vertex + i));
  });
  return basis;
}

/** dW_i/dx_j at each rest position, as row 3 i + j of nine. */
export function evaluateMeshBasisGradient({ volume, values }: MeshBasis, points: Float64Array): Matrix {
  const { corners } = embedPoints(volume, points);
  const slopes = shapeGradientsOf({ positions: volume.positions, tetrahedra: corners });
  const gradients = zeros(3 * points.length, values.columns);
  corners.forEach((vertex, corner) => {
    for (let entry = 0; entry < 9; entry++) {
      addScaled(
        rowOf(gradients, 9 * (corner >> 2) + entry),
        slopes[3 * corner + (entry % 3)],
        rowOf(values, 3 * vertex + Math.floor(entry / 3)),
      );
    }
  });
  return gradients;
}
