import type { BodyData } from '../../fem/body.js';
import { cubatureOf, DEFAULT_CUBATURE } from '../../fem/reduced/cubature.js';
import type { CubatureRule } from '../../fem/reduced/elasticity.js';
import { basisSizeOf, type BasisField } from '../../fields/basis-field.js';
import { createLatentMap, type LatentMap } from '../../fields/latent-map.js';
import { reducedSpaceOf } from '../../fields/model.js';
import { Random } from '../../numerics/random.js';
import { defineTask } from '../workers/task.js';

/** A run's one choice of cubature points. It is made for the whole basis, and so serves any latent map. */
export const cubatureTask = defineTask(
  import.meta.url,
  'cubatureTask',
  () =>
    ({ field, solid, seed }: { field: BasisField; solid: BodyData; seed: number }): CubatureRule => {
      const random = new Random(seed);
      const space = reducedSpaceOf({ field, latentMap: wholeBasisMap(field, random) });
      const { points, weights } = cubatureOf(space, solid.volume, solid.material, DEFAULT_CUBATURE, random);
      return { points, weights };
    },
);

/** The linear map with k = r. */
export function wholeBasisMap(field: BasisField, random: Random): LatentMap {
  return createLatentMap('linear', basisSizeOf(field), basisSizeOf(field), [], random);
}
