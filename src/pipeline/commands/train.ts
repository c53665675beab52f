import { z } from 'zod';
import { InputError } from '../../errors.js';
import type { LatentKind } from '../../fields/latent-map.js';
import type { Model } from '../../fields/model.js';
import { fitOnSchedule } from '../../fields/training/autoencoder.js';
import { encodeCoordinates } from '../../formats/coordinates.js';
import { writeAtomically } from '../../formats/files.js';
import { writeJson } from '../../formats/json.js';
import { decodeModel, encodeModel } from '../../formats/model.js';
import { isFree } from '../../geometry/support.js';
import { fromRows } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { spread } from '../../numerics/statistics.js';
import { reconstructionError } from '../assess/reconstruction-error.js';
import { USUAL_DAMPING } from '../identify/defaults.js';
import { encodeShapes } from '../learn/snapshots/encode.js';
import { gather } from '../learn/snapshots/gather.js';
import { writeModelFiles } from '../report/outputs.js';
import { trainFieldModel, trainMeshModel } from '../learn/snapshots/models.js';
import { portion, Reporter } from '../reporter.js';
import { SETTINGS_SCHEMA, type Settings } from '../settings.js';
import { usingRunFolder, writeRunFolder } from '../store/run-folder.js';
import { HOLD_SCHEMA, parseOptions, type RunOptions } from './run-options.js';

/** What `train` takes: the flags of `pipeline train`. */
export interface TrainOptions extends Pick<RunOptions, 'hold' | 'settings' | 'onEvent'> {
  /** Files and folders of 3D snapshots, all of one object. */
  snapshots: string[];
  /** The run folder. */
  out: string;
  /** Meshes at rest. Each goes with the snapshots that have as many vertices. */
  meshes?: string[];
  /** A neural field (the default), or a matrix over the finest mesh. */
  basis?: 'field' | 'mesh';
}

export interface TrainResult {
  folder: string;
  model: Model;
  report: {
    format: 'odd-dc-training-report';
    version: 1;
    snapshots: string[];
    frameCount: number;
    basis: 'field' | 'mesh';
    latentSize: number;
    basisSize: number;
    held: boolean;
    /** Of all the snapshots, through the encoder and the decoder, as a share of their deformation. */
    reconstructionError: number;
    seconds: Record<string, number>;
    warnings: string[];
    settings: Settings;
  };
}

const OPTIONS_SCHEMA = z.strictObject({
  snapshots: z.array(z.string().min(1)).min(1),
  out: z.string().min(1),
  meshes: z.array(z.string().min(1)).optional(),
  basis: z.enum(['field', 'mesh']).default('field'),
  hold: HOLD_SCHEMA.optional(),
  settings: SETTINGS_SCHEMA.prefault({}),
  onEvent: z.function().optional(),
});

/** The paper's usual k, and an r that leaves the latent map room. */
const USUAL_SIZES = { latentSize: 8, basisSize: 24 };
/** Neighbouring frames are much alike, so a larger set is trained on this many. */
const MOST_TRAINED = 400;
/** Of the training's time. */
const FIELD_SHARE = 0.8;
const POOR_RECONSTRUCTION = 0.1;

/**
 * Trains a model on 3D snapshots, and writes a run folder.
 *
 * @throws InputError for a fault in the options or the files, before training starts
 * @example
 * await train({ snapshots: ['stretch.pvd', 'twist.pvd'], basis: 'mesh', out: 'runs/bar' });
 */
export async function train(options: TrainOptions): Promise<TrainResult> {
  const { snapshots, out, meshes = [], basis, settings } = parseOptions(OPTIONS_SCHEMA, options);
  const { latent } = settings;
  if (latent === 'auto')
    throw new InputError('--latent auto chooses by simulated pokes, which only run has. Name a map, such as odd-dc.');
  return usingRunFolder(out, 'train', [...snapshots, ...meshes], () =>
    trainChecked(options, basis, { ...settings, latent }),
  );
}

async function trainChecked(
  options: TrainOptions,
  basis: 'field' | 'mesh',
  settings: Settings & { latent: LatentKind },
): Promise<TrainResult> {
  const { snapshots, out } = options;
  const reporter = new Reporter(options.onEvent);
  const all = await reporter.stage('snapshots', (progress) => gather(options, settings, reporter, progress));
  const { body, support, surface, poses, times } = all;

  const trained = { body, support, displacements: spread(all.displacements, MOST_TRAINED) };
  const { latentSize = USUAL_SIZES.latentSize, basisSize = USUAL_SIZES.basisSize, latentSteps: steps } = settings;
  const [training, random] = [{ ...settings, latentSize, basisSize }, new Random(settings.seed)];
  const { field, latentMap, encoder, coordinates } = await reporter.stage('training', async (progress) => {
    if (basis === 'mesh')
      return trainMeshModel(trained, training, random, fitOnSchedule({ steps, onProgress: progress }));
    const fit = fitOnSchedule({ steps, onProgress: portion(progress, FIELD_SHARE, 1) });
    return trainFieldModel(trained, training, random, fit, portion(progress, 0, FIELD_SHARE));
  });
  const frames = encodeShapes({ field, encoder }, all).map((latent, frame) => ({
    frame,
    time: times[frame],
    latent,
    pose: poses[frame],
  }));
  const model = decodeModel(
    encodeModel({ field, latentMap, encoder, frames, material: body.material, damping: USUAL_DAMPING }),
    'the trained model',
  );
  const error = reconstructionError({ ...model, codes: fromRows(model.frames.map(({ latent }) => latent)) }, all);
  if (error > POOR_RECONSTRUCTION)
    reporter.warn(
      `The model is ${Math.round(100 * error)}% off its own snapshots. Raise latentSize and basisSize in a --config file.`,
    );

  return writeRunFolder(out, async (paths) => {
    await reporter.stage('outputs', () => writeModelFiles(paths, model, surface, body.volume));
    await writeAtomically(paths.snapshots, encodeCoordinates(coordinates));
    const report: TrainResult['report'] = {
      format: 'odd-dc-training-report',
      version: 1,
      snapshots,
      frameCount: frames.length,
      basis,
      latentSize: latentMap.linear.rows,
      basisSize: latentMap.linear.columns,
      held: !isFree(support),
      reconstructionError: error,
      seconds: reporter.seconds,
      warnings: reporter.warnings,
      settings,
    };
    await writeJson(paths.report, report);
    return { folder: out, model, report };
  });
}
