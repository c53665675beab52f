import { bodyOf, type BodyData } from '../fem/body.js';
import type { Model } from '../fields/model.js';
import { decodeModel, encodeModel } from '../formats/model.js';
import { isFree } from '../geometry/support.js';
import type { Track } from '../vision/tracking/track.js';
import type { EncoderError } from './assess/encoder-error.js';
import { reductionTask, referenceTask, type ReductionTest } from './assess/reduction-error.js';
import type { RunOptions } from './commands/run-options.js';
import { earlyPhysicsTask, identify } from './identify/index.js';
import type { Swing } from './identify/physics.js';
import { trainNetworks, type Trained } from './learn/index.js';
import { simulateLoads } from './learn/simulated-loads.js';
import { encodeClip } from './lift/encode-clip.js';
import { liftTracks, type Lift } from './lift/index.js';
import { freeWeights } from './lift/sliding.js';
import { liftWeights } from './lift/weights.js';
import { frameTimes } from './observe/clip.js';
import { observe } from './observe/index.js';
import type { Inputs } from './observe/inputs.js';
import type { RestShape } from './observe/rest/shape.js';
import { actOut, knownFrames, predictionTask, type ActedOut, type Prediction } from './reenact/index.js';
import type { Settings } from './settings.js';
import type { StageCache } from './store/stage-cache.js';
import type { WorkerPool } from './workers/pool.js';

type TrainedPart = keyof Trained['histories'] | 'encoder';

/** What the stages made of the inputs. */
export interface Reconstruction {
  rest: RestShape;
  solid: BodyData;
  tracks: Track[];
  lift: Lift;
  model: Model;
  coordinates: Trained['coordinates'];
  /** The loss at each step of each part of training. */
  histories: Record<TrainedPart, number[]>;
  training: {
    losses: Record<TrainedPart, { first: number; last: number }>;
    trials: Trained['trials'];
    encoderError: EncoderError | null;
    backend: string;
    simulatedLoads: number;
  };
  reduction: ReductionTest;
  acted: ActedOut;
  swing?: Swing;
  prediction?: Prediction;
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
  const { seed, priorWeight, physicsRounds: rounds } = settings;
  const { clip } = inputs;
  const { warn } = stages.reporter;
  const { evidence, referenceVolume, ...observed } = await observe(inputs, options, settings, stages, pool);
  const { rest, coarse, views, touched } = observed;

  const keepPoisson = options.settings?.poisson !== undefined;
  const identifying = { ...observed, tracks: evidence.training, times: frameTimes(clip), keepPoisson, rounds };
  const physics = await stages.run('physics', [identifying], (progress) => identify(identifying, pool, progress, warn));
  const { support, explained } = physics;
  const solid = { volume: observed.solid.volume, material: physics.material };

  const body = bodyOf(solid);
  const usual = liftWeights(evidence.training, rest, body, priorWeight);
  const weights = isFree(support) ? freeWeights(usual, rest, body, coarse) : usual;
  const lifting = { solid, support, views, coarse, explained, weights, rest };
  const lift = await stages.run('lift', [lifting], (progress) => liftTracks(lifting, pool, progress, warn));

  const pokes = { pokes: options.filmedOnly ? 0 : settings.pokes, touched };
  const loads = await stages.run('loads', [solid, lift, pokes, seed], (progress) =>
    simulateLoads(solid, lift, pokes, seed, pool, progress),
  );

  // These two need no model, and go on beside its training.
  const judging = { volume: await referenceVolume(), material: solid.material, support, seed };
  const reference = pool.startOne(referenceTask, judging);
  const early = pool.startOne(earlyPhysicsTask, { input: identifying, support, count: knownFrames(clip.frameCount) });
  const trained = await trainNetworks(solid, lift, loads, settings, stages, pool);
  const { networks, codes, cubature, trials } = trained;

  const reduction = await stages.start('twin', [networks, judging], async () =>
    pool.startOne(reductionTask, { networks, reference: await reference(), seed }),
  );
  const frames = await stages.run(
    'encoding',
    [clip.range, frameTimes(clip), solid, lift, networks, codes, cubature],
    (progress) => encodeClip(clip, solid, lift, trained, progress),
  );

  const acting = {
    performance: { networks, cubature, solid, frames, views },
    physics,
    setting: { camera: rest.camera, ground: rest.ground, touched, keepPoisson },
  };
  const prediction = await stages.start('prediction', [acting, identifying], async () =>
    pool.startOne(predictionTask, { ...acting, physics: { ...(await early()), grips: physics.grips } }),
  );
  const acted = await stages.run('reenactment', [acting], () => actOut(acting, warn));
  const { material, damping, reenactment } = acted;
  const assessed = { reduction: await reduction(), prediction: await prediction() };
  const { encoder, history, error: encoderError } = await trained.encoder();
  const { field, latentMap, joint } = trained.histories;
  const losses = { field: endsOf(field), latentMap: endsOf(latentMap), encoder: endsOf(history), joint: endsOf(joint) };

  return {
    rest,
    solid,
    tracks: evidence.all,
    lift,
    // Every output comes from the model as it is saved, with its weights rounded to float32.
    model: decodeModel(
      encodeModel({ ...networks, encoder, frames, cubature, material, damping, reenactment }),
      'the trained model',
    ),
    coordinates: trained.coordinates,
    histories: { ...trained.histories, encoder: history },
    training: { losses, trials, encoderError, backend: 'wasm', simulatedLoads: loads.training.length },
    ...assessed,
    acted,
    swing: physics.swing,
  };
}

function endsOf(history: number[]): { first: number; last: number } {
  return { first: history[0], last: history[history.length - 1] };
}
