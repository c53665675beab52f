import { InputError } from '../../errors.js';
import type { Model } from '../../fields/model.js';
import { encodeCoordinates } from '../../formats/coordinates.js';
import { writeAtomically } from '../../formats/files.js';
import { writeJson } from '../../formats/json.js';
import { writeScene } from '../../formats/scene.js';
import { pointAt } from '../../numerics/vec3.js';
import { warningsAbout } from '../assess/warnings.js';
import { readInputs } from '../observe/inputs.js';
import { reconstruct } from '../reconstruct.js';
import { writeOutputs } from '../report/outputs.js';
import { reportOf, type Report } from '../report/report.js';
import { textured } from '../report/textured.js';
import { Reporter } from '../reporter.js';
import type { Settings } from '../settings.js';
import { usualRunFolder } from '../store/earlier-run.js';
import { holdsRun, usingRunFolder, writeRunFolder } from '../store/run-folder.js';
import { StageCache } from '../store/stage-cache.js';
import { WorkerPool } from '../workers/pool.js';
import { withMarks } from './marked-options.js';
import { checkOptions, READING_SCHEMA, type RunOptions } from './run-options.js';

export interface RunResult {
  folder: string;
  model: Model;
  report: Report;
}

/**
 * Turns a video of a soft object into a trained model, and writes a run folder. Stages that an earlier run in that
 * folder finished from the same inputs are not done again.
 *
 * @throws InputError for a fault in the options or the files, before the lift and training start
 * @example
 * const { model, report } = await run({ video: 'toy.mp4', box: { x: 300, y: 80, width: 360, height: 400 } });
 */
export async function run(given: RunOptions): Promise<RunResult> {
  const options = await withMarks(given);
  const settings = checkOptions(options);
  if (holdsRun(options.video))
    throw new InputError(`${options.video} is a run, not a video. To look at it, give it to \`pipeline studio\`.`);
  const folder = options.out ?? (await usualRunFolder(options.video));
  const files = [options.video, options.annotations, options.mesh, options.camera, options.landmarks, options.mask];
  return usingRunFolder(folder, 'run', files, async (checkpoints) => {
    const stages = await StageCache.keptIn(checkpoints, new Reporter(options.onEvent));
    const pool = new WorkerPool(options.threads);
    return runInto(folder, options, settings, stages, pool).finally(() => pool.close());
  });
}

async function runInto(
  folder: string,
  options: RunOptions,
  settings: Settings,
  stages: StageCache,
  pool: WorkerPool,
): Promise<RunResult> {
  const { reporter } = stages;
  const inputs = await reporter.stage('inputs', () => readInputs(options, settings.workingSize, reporter, pool));
  const reconstruction = await reconstruct(inputs, options, settings, stages, pool).catch(async (error: unknown) => {
    // Refused input leaves nothing behind. A failure of the disk, which is then the cause, leaves what is finished.
    if (error instanceof InputError && error.cause === undefined) await stages.discard();
    throw error;
  });
  warningsAbout(reconstruction, inputs.clip, options.filmedOnly ?? false).forEach(reporter.warn);
  return writeRunFolder(folder, async (paths) => {
    const { solid, tracks, lift, model } = reconstruction;
    const landmarks = tracks.flatMap(({ name, origin }, i) =>
      origin === 'marked' && lift.tied[i] ? { point: name, position: pointAt(lift.points, i) } : [],
    );
    const outputs = {
      clip: inputs.clip,
      hasPictures: true,
      volume: solid.volume,
      tracks,
      landmarks,
      sightings: lift,
      model,
    };
    const { rest, highlights } = await reporter.stage('outputs', async (progress) => {
      const shown = inputs.mesh?.colors ? reconstruction.rest : await textured(reconstruction.rest, inputs.clip);
      return { rest: shown, highlights: await writeOutputs(paths, { ...outputs, rest: shown }, progress, pool) };
    });
    await writeAtomically(paths.snapshots, encodeCoordinates(reconstruction.coordinates));
    await writeScene(paths.filmed, reconstruction.acted.scene);
    const report = reportOf(reconstruction, { ...inputs, reading: READING_SCHEMA.parse(options) }, settings, reporter);
    await writeJson(paths.report, report);
    const { writeReportPage } = await import('../report/page/index.js');
    await writeReportPage(paths, inputs.clip, { ...reconstruction, rest }, report, reporter.warn, highlights, pool);
    return { folder, model, report };
  });
}
