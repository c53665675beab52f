import { bodyOf, type BodyData } from '../fem/body.js';
import { reduceWithRule } from '../fem/reduced/body.js';
import { reducedSpaceOf, type Model } from '../fields/model.js';
import { decodeModel, encodeModel } from '../formats/model.js';
import type { Track } from '../vision/tracking/track.js';
import { reductionTask, referenceTask, type ReductionTest } from './assess/reduction-error.js';
import type { RunOptions } from './commands/run-options.js';
import { fitMaterial, type FittedMaterial } from './identify/material.js';
import { motionInPicture, stillSupport } from './identify/still-support.js';
import type { Trained } from './learn/index.js';
import { simulateLoads } from './learn/simulated-loads.js';
import { encodeClip } from './lift/encode-clip.js';
import { liftTracks, type Lift } from './lift/index.js';
import { liftWeights } from './lift/weights.js';
import { frameTimes } from './observe/clip.js';
import { observe } from './observe/index.js';
import type { Inputs } from './observe/inputs.js';
import type { RestShape } from './observe/rest/shape.js';
import type { Settings } from './settings.js';
import type { StageCache } from './store/stage-cache.js';
import type { WorkerPool } from './workers/pool.js';

/** What the stages made of the inputs. */
export interface Reconstruction {
  rest: RestShape;
  solid: BodyData;
  tracks: Track[];
  lift: Lift;
  model: Model;
  coordinates: Trained['coordinates'];
  histories: Trained['histories'];
  training: Pick<Trained, 'losses' | 'trials' | 'backend'> & { simulatedLoads: number };
  twin: ReductionTest & Pick<FittedMaterial, 'vibration'>;
}

/**
 * The stages from checked inputs to a trained model. Each names what it reads, and draws its own random numbers, so that
 * it gives the same result whichever of the others were redone, and on any number of threads.
 */
export async function reconstruct(
  inputs: Inputs,
  options: RunOptions,
  settings: Settings,
  stages: StageCache,
  pool: WorkerPool,
): Promise<Reconstruction> {
  const { seed, volumeVertices, priorWeight } = settings;
  const { clip } = inputs;
  const { rest, solid, given, evidence, vibration, coarse, views, touched } = await observe(
    inputs,
    options,
    settings,
    stages,
    pool,
  );

  const body = bodyOf(solid);
  const support =
    given ??
    stillSupport(
      body,
      rest.camera,
      motionInPicture(solid.volume.positions, rest.camera, coarse),
      vibration?.sways ?? false,
    );

  const lifting = { solid, support, views, coarse, weights: liftWeights(evidence.training, rest, body, priorWeight) };
  const lift = await stages.run('lift', [lifting], (progress) =>
    liftTracks(lifting, pool, progress, stages.reporter.warn),
  );

  const pokes = { pokes: options.filmedOnly ? 0 : settings.pokes, touched };
  const loads = await stages.run('loads', [solid, lift, pokes, seed], (progress) =>
    simulateLoads(solid, lift, pokes, seed, pool, progress),
  );

  const judging = { surface: rest.surface, material: solid.material, support, volumeVertices, seed };
  const reference = pool.startOne(referenceTask, judging);
  // TensorFlow.js takes a second to load, which a program that only evaluates models should not pay.
  const { trainNetworks } = await import('./learn/index.js');
  const trained = await trainNetworks(solid, lift, loads, settings, stages, pool);
  const { networks, codes, cubature, losses, trials, backend } = trained;

  const reduction = await stages.start('twin', [networks, judging], async () =>
    pool.startOne(reductionTask, { networks, reference: await reference(), seed }),
  );
  const encoding = [clip.range, frameTimes(clip), solid, lift, networks, codes, cubature, vibration];
  const { fitted, frames } = await stages.run('encoding', encoding, (progress) => {
    const reduced = reduceWithRule(reducedSpaceOf(networks), solid.volume, solid.material, cubature);
    const frames = encodeClip(clip, reduced, lift, trained, progress);
    return { frames, fitted: fitMaterial(reduced, frames, vibration) };
  });

  return {
    rest,
    solid,
    tracks: evidence.all,
    lift,
    // Every output comes from the model as it is saved, with its weights rounded to float32.
    model: decodeModel(encodeModel({ ...networks, ...fitted, frames, cubature }), 'the trained model'),
    coordinates: trained.coordinates,
    histories: trained.histories,
    training: { losses, trials, backend, simulatedLoads: loads.training.length },
    twin: { ...(await reduction()), vibration: fitted.vibration },
  };
}
