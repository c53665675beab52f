import { resample } from '../../fields/model.js';
import { checkOutput, writeOutput, type MotionOutput, type Written } from '../export/motion-output.js';
import { targetMesh, type MeshChoice } from '../export/target-mesh.js';
import { openRun } from '../store/run-folder.js';

export interface ExportOptions extends MeshChoice, MotionOutput {
  /** A run folder, or a model file. */
  run: string;
}

/** Writes a run's filmed motion on a mesh. */
export async function exportMotion(options: ExportOptions): Promise<Written> {
  const run = await openRun(options.run);
  await checkOutput(options);
  const mesh = await targetMesh(run, options);
  return writeOutput(options, resample(run.model, mesh.surface.positions), mesh, run.camera);
}
