import { ElasticBody } from '../fem/body.js';
import { reduceBody } from '../fem/reduced/body.js';
import { DEFAULT_CUBATURE } from '../fem/reduced/cubature.js';
import { reducedSpaceOf, type Model } from '../fields/model.js';
import { decodeModel, encodeModel } from '../formats/model.js';
import { Random } from '../numerics/random.js';
import type { Track } from '../vision/tracking/track.js';
import { testReduction, type ReductionTest } from './assess/reduction-error.js';
import type { RunOptions } from './commands/run-options.js';
import { USUAL_MATERIAL } from './identify/defaults.js';
import { givenSupport } from './identify/given-support.js';
import { fitMaterial, type FittedMaterial } from './identify/material.js';
import type { Trained } from './learn/index.js';
import { simulateLoads } from './learn/simulated-loads.js';
import { prepareLift } from './lift/coarse-fit.js';
import { encodeClip } from './lift/encode-clip.js';
import { liftTracks, type Lift } from './lift/index.js';
import { volumeOf } from './meshing/training-volume.js';
import { digestOfClip } from './observe/clip.js';
import { touchedPoints, withoutHands } from './observe/hands.js';
import type { Inputs } from './observe/inputs.js';
import { findRestShape } from './observe/rest/index.js';
import type { RestShape } from './observe/rest/shape.js';
import { checkTracks, trackClip } from './observe/tracks.js';
import type { Settings } from './settings.js';
import type { StageCache } from './store/stage-cache.js';

/** What the stages made of the inputs. */
export interface Reconstruction {
  inputs: Inputs;
  rest: RestShape;
  body: ElasticBody;
  tracks: Track[];
  lift: Lift;
  model: Model;
  coordinates: Trained['coordinates'];
  histories: Trained['histories'];
  training: Pick<Trained, 'losses' | 'trials'> & { backend: string; simulatedLoads: number };
  twin: ReductionTest & Pick<FittedMaterial, 'vibration'>;
}

/**
 * The stages from checked inputs to a trained model. Those that can refuse the input come first. Each names what it
 * reads, and draws its own random numbers, so that it gives the same result whichever of the others were redone.
 */
export async function reconstruct(
  inputs: Inputs,
  options: RunOptions,
  settings: Settings,
  stages: StageCache,
): Promise<Reconstruction> {
  const { clip, marks, hands } = inputs;
  const { keypointsOnly = false } = options;
  const { seed, poisson, surfaceVertices, volumeVertices, trackCount, priorWeight } = settings;
  const { reporter } = stages;
  if (keypointsOnly) checkTracks(marks, clip.video.path, true);

  const film = [await digestOfClip(clip), marks, hands?.keyframes];
  const hints = [inputs.mesh, inputs.camera, inputs.landmarks, inputs.mask, inputs.box, inputs.restFrame];
  const rest = await stages.run(
    'rest shape',
    [film, hints, options.object, options.size, keypointsOnly, surfaceVertices],
    () => findRestShape(inputs, options, surfaceVertices, reporter),
  );
  const volume = await stages.run('volume mesh', [rest.surface, volumeVertices], () =>
    volumeOf(rest.surface, volumeVertices),
  );
  const body = new ElasticBody(volume, { ...USUAL_MATERIAL, poisson });
  const solid = [volume, body.material];
  const support = givenSupport(options.hold, body);
  const tracking = { frame: rest.frame, mask: rest.mask, marks, count: trackCount };
  const followed = keypointsOnly
    ? marks
    : await stages.run('tracks', [film, tracking], (progress) => trackClip(clip, tracking, progress));
  const tracks = hands ? withoutHands(followed, hands, rest.frame) : followed;
  checkTracks(tracks, clip.video.path, keypointsOnly);

  const first = { rest, tracks, support, tracked: !keypointsOnly };
  const observed = await stages.keep('survey', [film, first, solid, volumeVertices, priorWeight, seed], () =>
    prepareLift(inputs, { ...first, body }, settings, new Random(seed), reporter),
  );
  const lift = await stages.run('lift', [rest, solid, observed], (progress) =>
    liftTracks({ ...observed, rest, body }, progress, reporter.warn),
  );
  const pokes = {
    pokes: options.filmedOnly ? 0 : settings.pokes,
    touched: hands ? touchedPoints(followed, hands, rest) : [],
  };
  const loads = await stages.run('loads', [solid, lift, pokes, seed], (progress) =>
    simulateLoads(body, lift, pokes, new Random(seed), progress),
  );

  // TensorFlow.js takes a second to load, which a program that only evaluates models should not pay.
  const [{ loadBackend }, { trainNetworks }] = await Promise.all([
    import('../fields/training/backend.js'),
    import('./learn/index.js'),
  ]);
  const backend = await loadBackend();
  const trained = await trainNetworks(backend.ops, body, lift, loads, settings, stages);
  const { networks, losses, trials } = trained;
  const twin = await stages.run('twin', [networks, rest.surface, solid, volumeVertices, seed], (progress) =>
    testReduction(reducedSpaceOf(networks), rest.surface, body.material, settings, progress),
  );
  const { vibration, ...replay } = await stages.run(
    'encoding',
    [film, solid, lift, networks, trained.codes, observed.ringing, seed],
    (progress) => {
      const reduced = reduceBody(reducedSpaceOf(networks), volume, body.material, DEFAULT_CUBATURE, new Random(seed));
      const frames = encodeClip(clip, reduced, lift, trained, progress);
      return { frames, ...fitMaterial(reduced, frames, observed.ringing) };
    },
  );

  return {
    inputs,
    rest,
    body,
    tracks: observed.evidence.all,
    lift,
    // Every output comes from the model as it is saved, with its weights rounded to float32.
    model: decodeModel(encodeModel({ ...networks, ...replay }), 'the trained model'),
    coordinates: trained.coordinates,
    histories: trained.histories,
    training: { losses, trials, backend: backend.name, simulatedLoads: loads.training.length },
    twin: { ...twin, vibration },
  };
}
