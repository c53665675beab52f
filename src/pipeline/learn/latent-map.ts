import { basisSizeOf, type BasisField } from '../../fields/basis-field.js';
import type { Coordinates } from '../../fields/coordinates.js';
import { createLatentMap, type LatentKind, type LatentMap } from '../../fields/latent-map.js';
import { fitLatentMap, startingCodes } from '../../fields/training/fit-latent.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { clamp, leastBy } from '../../numerics/statistics.js';
import { portion, type Progress } from '../reporter.js';
import type { Settings } from '../settings.js';
import { wholeBasisMap } from './cubature.js';
import { canValidate, isHarmed, validationError, type Validator } from './validation.js';

export interface LatentFit {
  latentMap: LatentMap;
  codes: Matrix;
  history: number[];
  /** The reduction error on the validation pokes for each map that was tried. A linear one with k = r comes first. */
  trials: { latent: LatentKind; latentSize: number; error: number }[];
}

type Candidate = Omit<LatentFit, 'trials'> & { error: number };

/**
 * k / r. A smaller k saves little of a step, and the held-out pokes cannot vouch for it: it stiffens the model as the
 * training mesh's own coarseness does, so the two may agree while both are far from a finer mesh. A film
 * alone has few freedoms, and its later fields are mostly noise.
 */
const LATENT_SHARE = { poked: 7 / 8, filmed: 1 / 2 };
/** What a map's training may add to its reduction error. */
const LATENT_TOLERANCE = 0.02;
/** What `auto` tries. */
const RIVALS: LatentKind[] = ['linear', 'odd-dc', 'odd-even'];

/** Trains a latent map of the given size, or else of one that simulates held-out pokes nearly as well as the basis. */
export async function trainLatentMap(
  field: BasisField,
  coordinates: Coordinates,
  validator: Validator,
  settings: Pick<Settings, 'latent' | 'latentSize' | 'latentWidths' | 'latentSteps'>,
  random: Random,
  progress: Progress,
): Promise<LatentFit> {
  const { latent, latentWidths, latentSteps: steps } = settings;
  const basisSize = basisSizeOf(field);
  const share = LATENT_SHARE[canValidate(validator) ? 'poked' : 'filmed'];
  const size = clamp(Math.round(settings.latentSize ?? share * basisSize), 1, Math.max(1, basisSize - 1));
  const create = (kind: LatentKind, latentSize: number = size): LatentMap =>
    createLatentMap(kind, latentSize, basisSize, latentWidths, random);
  const train = (latentMap: LatentMap, onProgress: Progress): Omit<LatentFit, 'trials'> => ({
    latentMap,
    ...fitLatentMap(latentMap, coordinates, { steps, onProgress }),
  });
  const kinds = latent === 'auto' ? RIVALS : [latent];
  if ((kinds.length === 1 && settings.latentSize) || !canValidate(validator))
    return { ...train(create(latent === 'auto' ? 'odd-dc' : latent), progress), trials: [] };

  // All are trained before any is tried, since another thread is choosing the cubature points meanwhile.
  const maps = kinds.map((kind, i) => {
    const untrained = create(kind);
    const onProgress = portion(progress, i / kinds.length, (i + 1) / kinds.length);
    return { untrained, fit: train(structuredClone(untrained), onProgress) };
  });
  const errorOf = (latentMap: LatentMap): Promise<number> => validationError({ field, latentMap }, validator);
  const wholeError = await errorOf(wholeBasisMap(field, random));
  const asCreated = (latentMap: LatentMap, history: number[]): Omit<Candidate, 'error'> => ({
    latentMap,
    codes: startingCodes(latentMap, coordinates),
    history: history.slice(0, 1),
  });
  const tryOut = async ({ untrained, fit }: (typeof maps)[0]): Promise<Candidate> => {
    const error = await errorOf(fit.latentMap);
    const before = error > wholeError + LATENT_TOLERANCE ? await errorOf(untrained) : error;
    if (error <= before + LATENT_TOLERANCE) return { ...fit, error };
    return { ...asCreated(untrained, fit.history), error: before };
  };
  const candidates: Candidate[] = [];
  for (const map of maps) candidates.push(await tryOut(map));
  // A slender body may lock for want of any one field. With all of them, f has nothing left to fit.
  if (!settings.latentSize && candidates.every(({ error }) => isHarmed(error, wholeError)))
    candidates.push({ ...asCreated(create(kinds[0], basisSize), [0]), error: wholeError });
  const trials = candidates.map(({ latentMap, error }) => ({
    latent: latentMap.kind,
    latentSize: latentMap.linear.rows,
    error,
  }));
  return {
    ...leastBy(candidates, ({ error }) => error),
    trials: [{ latent: 'linear', latentSize: basisSize, error: wholeError }, ...trials],
  };
}
