import type { Volume } from '../../geometry/mesh.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { lumpedMasses, patchWhere } from '../loads.js';
import type { Material } from '../neo-hookean.js';
import { cubatureOf, type CubatureOptions } from './cubature.js';
import { cubatureAt, type Cubature, type CubatureRule } from './elasticity.js';
import { metricOf, momentsOf } from './moments.js';
import type { ReducedSpace } from './space.js';

/** A model on one mesh. The mesh gives the mass and the cubature points; after this, no step looks at it. */
export interface ReducedBody {
  space: ReducedSpace;
  volume: Volume;
  material: Material;
  masses: Float64Array;
  cubature: Cubature;
  /** Of the whole body, for a mass of 1. */
  moments: Matrix;
  /** W^T M W, for a mass of 1. */
  metric: Matrix;
}

export function reduceBody(
  space: ReducedSpace,
  volume: Volume,
  material: Material,
  cubature: CubatureOptions,
  random: Random,
): ReducedBody {
  return reduceWithRule(space, volume, material, cubatureOf(space, volume, material, cubature, random));
}

/** With cubature points that are chosen already. */
export function reduceWithRule(
  space: ReducedSpace,
  volume: Volume,
  material: Material,
  rule: CubatureRule,
): ReducedBody {
  const masses = lumpedMasses(volume, material.density);
  return reduceWithCubature(space, { volume, material, masses }, cubatureAt(space, rule));
}

export function reduceWithCubature(
  space: ReducedSpace,
  { volume, material, masses }: Pick<ReducedBody, 'volume' | 'material' | 'masses'>,
  cubature: Cubature,
): ReducedBody {
  const moments = momentsOf(
    space,
    volume.positions,
    patchWhere(volume.positions, masses, () => true),
  );
  return { space, volume, material, masses, moments, metric: metricOf(moments), cubature };
}
