import { bodyOf, type BodyData } from '../../src/fem/body.js';
import { LoadSolver } from '../../src/fem/load-solver.js';
import { reduceBody } from '../../src/fem/reduced/body.js';
import { DEFAULT_CUBATURE } from '../../src/fem/reduced/cubature.js';
import { reducedSpaceOf, type Model } from '../../src/fields/model.js';
import type { Support } from '../../src/geometry/support.js';
import { Random } from '../../src/numerics/random.js';
import { reductionError } from '../../src/pipeline/assess/reduction-error.js';

/**
 * How far a twin, with the support and the material that its run found, is from the body that was filmed, under pokes
 * that were not: 1 is standing still.
 */
export function twinError(model: Model, solid: BodyData, support: Support): number {
  const random = new Random(1);
  const loads = new LoadSolver(bodyOf(solid), support, random).testLoads();
  const twin = reduceBody(reducedSpaceOf(model), solid.volume, model.material, DEFAULT_CUBATURE, random);
  return reductionError(twin, loads);
}
