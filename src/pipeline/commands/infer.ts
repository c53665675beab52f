import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { reduceBody, reduceWithRule } from '../../fem/reduced/body.js';
import { DEFAULT_CUBATURE } from '../../fem/reduced/cubature.js';
import { reducedSpaceOf, type Model } from '../../fields/model.js';
import type { ReadingOptions } from '../../formats/annotations/index.js';
import { writeJson } from '../../formats/json.js';
import type { Volume } from '../../geometry/mesh.js';
import { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { framesSeen } from '../../vision/tracking/track.js';
import { pixelErrorsOf, type PixelErrors } from '../assess/pixel-error.js';
import { evidenceOf, keepOutTestPoints } from '../assess/split.js';
import { viewOf } from '../lift/anchors.js';
import { FEWEST_SIGHTINGS } from '../lift/coarse-fit.js';
import { encodeViews, frameEncoderOf } from '../lift/encode-views.js';
import { observeKeypoints, observeVideo, type Known } from '../observe/new-frames.js';
import { writeOutputs } from '../report/outputs.js';
import { Reporter, type RunEvent } from '../reporter.js';
import { openRun, usingRunFolder, writeRunFolder } from '../store/run-folder.js';

/** What `infer` takes: the flags of `pipeline infer`. At least one of `annotations` and `video` must be given. */
export interface InferOptions extends ReadingOptions {
  /** The folder of the trained run, and the folder to write. */
  run: string;
  out: string;
  annotations?: string;
  video?: string;
  /** Frames a second, in place of the video's own times. */
  fps?: number;
  /** The run's own by default. */
  camera?: string;
  onEvent?: (event: RunEvent) => void;
}

export interface InferResult {
  folder: string;
  model: Model;
  report: {
    format: 'odd-dc-inference-report';
    version: 1;
    run: string;
    frameCount: number;
    pixelError: PixelErrors;
    seconds: Record<string, number>;
    warnings: string[];
  };
}

/**
 * Puts new frames through a trained model's encoder, with no training, and writes them as a run folder.
 *
 * @example
 * await infer({ run: 'runs/toy', annotations: 'later.csv', out: 'runs/later' });
 */
export async function infer(options: InferOptions): Promise<InferResult> {
  const { annotations, video, out } = options;
  const source = video ?? annotations;
  if (source === undefined)
    throw new InputError('There is nothing to infer from. Give --annotations, --video or both.');
  if (options.fps !== undefined && video === undefined)
    throw new InputError('--fps is the rate of a video. Give that with --video.');
  if (resolve(out) === resolve(options.run))
    throw new InputError(`--out would replace the trained run in ${out}. Choose another folder.`);
  const { model: trained, rest: surface, volume, camera } = await openRun(options.run);
  if (!surface || !volume) throw new InputError(`${options.run} is a model without its run folder. Give the folder.`);
  if (!camera) throw new InputError(`${options.run} has no camera.json. Give a run that was trained on a video.`);
  return usingRunFolder(out, 'infer', [annotations, video, options.camera], () =>
    inferFrom({ model: trained, surface, camera }, volume, source, options),
  );
}

async function inferFrom(
  { model: trained, surface, camera }: Omit<Known, 'body'>,
  volume: Volume,
  source: string,
  options: InferOptions,
): Promise<InferResult> {
  const { video, out } = options;
  const reporter = new Reporter(options.onEvent);
  const random = new Random(1);
  const body = await reporter.stage('set-up', () =>
    trained.cubature
      ? reduceWithRule(reducedSpaceOf(trained), volume, trained.material, trained.cubature)
      : reduceBody(reducedSpaceOf(trained), volume, trained.material, DEFAULT_CUBATURE, random),
  );
  const known: Known = { model: trained, body, surface, camera };
  const { clip, rest, tracks, points, tied, landmarks } = await (video === undefined ? observeKeypoints : observeVideo)(
    known,
    source,
    options,
    reporter,
  );
  if (framesSeen(tracks, FEWEST_SIGHTINGS).length === 0) {
    throw new InputError(
      `Too few points: no frame of ${source} has ${FEWEST_SIGHTINGS} that the run knows. Mark more.`,
    );
  }

  // A few keypoints cannot spare any for a test.
  const { training, heldOut } =
    video === undefined ? { training: tracks, heldOut: [] } : evidenceOf(keepOutTestPoints(tracks, random));
  const numbers = video === undefined ? framesSeen(tracks) : range(clip.frameCount);
  const views = numbers.map((frame, index) => ({
    index,
    view: viewOf(rest.camera, training, tied, frame),
    heldOutView: viewOf(rest.camera, heldOut, tied, frame),
  }));
  const sparse = views.filter(({ view }) => view.observations.length < FEWEST_SIGHTINGS).length;
  if (sparse > 0)
    reporter.warn(`${sparse} frames have fewer than ${FEWEST_SIGHTINGS} points, and repeat the shape before them.`);
  const encoder = frameEncoderOf(known, rest.camera, tracks, points);
  const states = await reporter.stage('encoding', (progress) => {
    const fitted = views.map(({ view }) => view);
    const alone = encodeViews(known, encoder, fitted, progress);
    return video === undefined ? alone : encoder.smooth(fitted, alone);
  });
  const model = {
    ...trained,
    reenactment: undefined,
    frames: numbers.map((frame, i) => ({ frame, time: clip.video.times[frame], ...states[i] })),
  };

  return writeRunFolder(out, async (paths) => {
    const sightings = { points, frames: views };
    const outputs = { clip, hasPictures: video !== undefined, rest, volume, tracks, landmarks, sightings, model };
    await reporter.stage('outputs', (progress) => writeOutputs(paths, outputs, progress));
    const { seconds, warnings } = reporter;
    const pixelError = pixelErrorsOf(model, sightings, clip);
    const report: InferResult['report'] = {
      format: 'odd-dc-inference-report',
      version: 1,
      run: options.run,
      frameCount: numbers.length,
      pixelError,
      seconds,
      warnings,
    };
    await writeJson(paths.report, report);
    return { folder: out, model, report };
  });
}
