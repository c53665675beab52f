import { basisSizeOf, type BasisField } from '../../fields/basis-field.js';
import type { Coordinates } from '../../fields/coordinates.js';
import { createLatentMap, type LatentMap } from '../../fields/latent-map.js';
import { fitLatentMap, startingCodes } from '../../fields/training/fit-latent.js';
import type { Ops } from '../../fields/training/ops.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { portion, type Progress } from '../reporter.js';
import type { Settings } from '../settings.js';
import { wholeBasisMap } from './cubature.js';
import { canValidate, isHarmed, validationError, type Validator } from './validation.js';

export interface LatentFit {
  latentMap: LatentMap;
  codes: Matrix;
  history: number[];
  /** The reduction error on the validation pokes for each k that was tried. A linear map with k = r comes first. */
  trials: { latentSize: number; error: number }[];
}

/** The shares of r that are tried for k, in turn. */
const LATENT_SHARES = [1 / 2, 7 / 8];
/** A k is taken if its reduction error is within this of that of the whole basis. */
const LATENT_TOLERANCE = 0.02;

/** Trains a latent map of the given size, or of the smallest that simulates held-out pokes nearly as well as the basis. */
export async function trainLatentMap(
  ops: Ops,
  field: BasisField,
  coordinates: Coordinates,
  validator: Validator,
  settings: Pick<Settings, 'latent' | 'latentSize' | 'latentWidths' | 'latentSteps'>,
  random: Random,
  progress: Progress,
): Promise<LatentFit> {
  const basisSize = basisSizeOf(field);
  const create = (size: number): LatentMap =>
    createLatentMap(
      settings.latent,
      Math.max(1, Math.min(Math.round(size), basisSize - 1)),
      basisSize,
      settings.latentWidths,
      random,
    );
  const train = (latentMap: LatentMap, onProgress: Progress): Omit<LatentFit, 'trials'> => ({
    latentMap,
    ...fitLatentMap(ops, latentMap, coordinates, { steps: settings.latentSteps, onProgress }),
  });
  if (settings.latentSize || !canValidate(validator))
    return { ...train(create(settings.latentSize ?? LATENT_SHARES[0] * basisSize), progress), trials: [] };

  const errorOf = (latentMap: LatentMap): Promise<number> => validationError({ field, latentMap }, validator);
  const trials: LatentFit['trials'] = [];
  const fits: (LatentFit & { error: number })[] = [];
  for (const [i, share] of LATENT_SHARES.entries()) {
    const untrained = create(share * basisSize);
    let fit = train(
      structuredClone(untrained),
      portion(progress, i / LATENT_SHARES.length, (i + 1) / LATENT_SHARES.length),
    );
    if (i === 0) trials.push({ latentSize: basisSize, error: await errorOf(wholeBasisMap(field, random)) });
    let error = await errorOf(fit.latentMap);
    if (isHarmed(error, trials[0].error)) {
      const before = await errorOf(untrained);
      if (isHarmed(error, before)) {
        fit = { latentMap: untrained, codes: startingCodes(untrained, coordinates), history: fit.history.slice(0, 1) };
        error = before;
      }
    }
    trials.push({ latentSize: untrained.linear.rows, error });
    fits.push({ ...fit, trials, error });
    if (error <= trials[0].error + LATENT_TOLERANCE) break;
  }
  return fits.reduce((best, fit) => (fit.error < best.error ? fit : best));
}
