import { reduceBody, reduceWithRule, type ReducedBody } from '../fem/reduced/body.js';
import { DEFAULT_CUBATURE, type CubatureOptions } from '../fem/reduced/cubature.js';
import { freedSpaceOf, frees } from '../fem/reduced/freed-space.js';
import type { Scene } from '../fem/scene.js';
import type { Volume } from '../geometry/mesh.js';
import { Random } from '../numerics/random.js';
import { reducedSpaceOf, type Model } from './model.js';

/** Any of these asks for cubature points that are chosen anew. */
export interface CubatureChoice extends Partial<CubatureOptions> {
  seed?: number;
}

/**
 * A model on a mesh, for a scene. It keeps the points that its modulus was calibrated with, unless the scene frees the
 * support, or names another modulus on another mesh: new points then follow that mesh's own shape, as full FEM would. A
 * model without such points keeps a rigid support, as format version 1 has it.
 */
export function twinBodyOf(
  model: Model,
  volume: Volume,
  { material, hold }: Pick<Scene, 'material' | 'hold'> = { material: model.material, hold: model.field.support },
  { kind, points, seed }: CubatureChoice = {},
  isRunsMesh: boolean = false,
): ReducedBody {
  const isFreed = model.cubature !== undefined && frees(hold, model.field.support, volume);
  const space = isFreed ? freedSpaceOf(reducedSpaceOf(model), volume.positions) : reducedSpaceOf(model);
  const isCalibrated = material.young === model.material.young && material.variation === model.material.variation;
  if (model.cubature && (isCalibrated || isRunsMesh) && !isFreed && (kind ?? points ?? seed) === undefined)
    return reduceWithRule(space, volume, material, model.cubature);
  const options = { kind: kind ?? DEFAULT_CUBATURE.kind, points: points ?? DEFAULT_CUBATURE.points };
  return reduceBody(space, volume, material, options, new Random(seed ?? 1));
}
