import type { BodyData } from '../../fem/body.js';
import type { TestLoads } from '../../fem/load-solver.js';
import { reduceWithRule } from '../../fem/reduced/body.js';
import type { CubatureRule } from '../../fem/reduced/elasticity.js';
import { reducedSpaceOf, type Decoder } from '../../fields/model.js';
import { reductionError } from '../assess/reduction-error.js';

/** What training's choices are tried on. The cubature is asked for only once there is something to try. */
export interface Validator {
  solid: BodyData;
  validation: TestLoads;
  cubature: () => Promise<CubatureRule>;
}

/** A rise in the reduction error that no closer replay is worth. */
const HARM = 0.05;

export function canValidate({ validation }: Validator): boolean {
  return validation.pokes.length > 0;
}

/** The reduction error on the training mesh, under the held-out pokes. */
export async function validationError(networks: Decoder, { solid, validation, cubature }: Validator): Promise<number> {
  const body = reduceWithRule(reducedSpaceOf(networks), solid.volume, solid.material, await cubature());
  return reductionError(body, validation);
}

/**
 * Whether a part of training must be undone. Its losses mind the large shapes, and a slender body is stiffened many times
 * over by errors that they hardly see.
 */
export function isHarmed(error: number, before: number): boolean {
  return error > before + HARM;
}
