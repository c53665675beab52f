import { multiply, rowOf, transpose, transposedMultiply, zeros, type Matrix } from '../../numerics/matrix.js';
import { addScaled, innerProduct } from '../../numerics/vector.js';
import type { ElasticPrior } from '../elastic-prior.js';
import { reprojectionLoss } from '../reprojection.js';
import type { View } from '../view.js';

/** A loss, with its gradient with respect to each of its arguments. */
export interface LossAndGradients {
  loss: number;
  gradients: Matrix[];
}

/** The prior summed over the frames, for displacements W z_t, where row t of Z is z_t. Gradients for W and Z. */
export function elasticLoss({ stiffness, slopes, offset }: ElasticPrior, W: Matrix, Z: Matrix): LossAndGradients {
  const KW = stiffness.multiply(W);
  const forces = multiply(Z, transposedMultiply(W, KW));
  const reducedSlopes = multiply(slopes, W);
  const loss = innerProduct(Z.data, forces.data) / 2 + innerProduct(Z.data, reducedSlopes.data) + offset;
  const basisGradient = multiply(KW, transposedMultiply(Z, Z));
  addScaled(basisGradient.data, 1, transposedMultiply(slopes, Z).data);
  addScaled(forces.data, 1, reducedSlopes.data);
  return { loss, gradients: [basisGradient, forces] };
}

/** The reprojection loss summed over the frames, for positions points + W z_t. Gradients for W and Z. */
export function projectionLoss(views: View[], points: Float64Array, W: Matrix, Z: Matrix): LossAndGradients {
  const displacements = multiply(Z, transpose(W));
  const pulls = zeros(views.length, points.length);
  let loss = 0;
  views.forEach((view, t) => {
    loss += reprojectionLoss(view, addScaled(rowOf(displacements, t), 1, points), rowOf(pulls, t));
  });
  return { loss, gradients: [transposedMultiply(pulls, Z), multiply(pulls, W)] };
}
