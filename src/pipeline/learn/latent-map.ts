import type { BodyData } from '../../fem/body.js';
import type { TestLoads } from '../../fem/load-solver.js';
import { reduceWithRule } from '../../fem/reduced/body.js';
import type { CubatureRule } from '../../fem/reduced/elasticity.js';
import { basisSizeOf, type BasisField } from '../../fields/basis-field.js';
import type { Coordinates } from '../../fields/coordinates.js';
import { createLatentMap, type LatentMap } from '../../fields/latent-map.js';
import { reducedSpaceOf } from '../../fields/model.js';
import { fitLatentMap } from '../../fields/training/fit-latent.js';
import type { Ops } from '../../fields/training/ops.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { reductionError } from '../assess/reduction-error.js';
import { portion, type Progress } from '../reporter.js';
import type { Settings } from '../settings.js';
import { wholeBasisMap } from './cubature.js';

export interface LatentFit {
  latentMap: LatentMap;
  codes: Matrix;
  history: number[];
  /** The reduction error on the validation pokes for each k that was tried. A linear map with k = r comes first. */
  trials: { latentSize: number; error: number }[];
}

/** What a latent size is tried on. The cubature is asked for only once the first map is trained. */
export interface Trials {
  solid: BodyData;
  validation: TestLoads;
  cubature: () => Promise<CubatureRule>;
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
  { solid, validation, cubature }: Trials,
  settings: Pick<Settings, 'latent' | 'latentSize' | 'latentWidths' | 'latentSteps'>,
  random: Random,
  progress: Progress,
): Promise<LatentFit> {
  const basisSize = basisSizeOf(field);
  const train = (size: number, onProgress: Progress): Omit<LatentFit, 'trials'> => {
    const latentMap = createLatentMap(
      settings.latent,
      Math.max(1, Math.min(Math.round(size), basisSize - 1)),
      basisSize,
      settings.latentWidths,
      random,
    );
    return { latentMap, ...fitLatentMap(ops, latentMap, coordinates, { steps: settings.latentSteps, onProgress }) };
  };
  if (settings.latentSize || validation.pokes.length === 0)
    return { ...train(settings.latentSize ?? LATENT_SHARES[0] * basisSize, progress), trials: [] };

  const trial = async (latentMap: LatentMap): Promise<LatentFit['trials'][number]> => {
    const body = reduceWithRule(reducedSpaceOf({ field, latentMap }), solid.volume, solid.material, await cubature());
    return { latentSize: latentMap.linear.rows, error: reductionError(body, validation) };
  };
  const trials: LatentFit['trials'] = [];
  const fits: (LatentFit & { error: number })[] = [];
  for (const [i, share] of LATENT_SHARES.entries()) {
    const fit = train(share * basisSize, portion(progress, i / LATENT_SHARES.length, (i + 1) / LATENT_SHARES.length));
    if (i === 0) trials.push(await trial(wholeBasisMap(field, random)));
    trials.push(await trial(fit.latentMap));
    fits.push({ ...fit, trials, error: trials[i + 1].error });
    if (fits[i].error <= trials[0].error + LATENT_TOLERANCE) break;
  }
  return fits.reduce((best, fit) => (fit.error < best.error ? fit : best));
}
