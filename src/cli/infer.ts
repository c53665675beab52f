import type { Command } from 'commander';
import type { InferOptions } from '../pipeline/commands/infer.js';
import { parseRate } from './arguments.js';
import { addKeypointFlags } from './keypoint-flags.js';
import { printResult } from './print.js';
import { showProgress } from './progress.js';

export function addInferCommand(program: Command): void {
  const inferCommand = program
    .command('infer')
    .description('put new frames through a trained model, with no training')
    .argument('<run>', 'a run folder')
    .requiredOption('--out <dir>', 'the run folder to write')
    .option('--annotations <file>', "keypoints with the names of the run's")
    .option('--video <file>', 'a new clip that starts with the object at rest')
    .option('--fps <rate>', "frames a second, in place of the video's own times", parseRate)
    .option('--camera <file>', "the camera of the new frames (default: the run's)");
  addKeypointFlags(inferCommand).action(async (run: string, flags: Omit<InferOptions, 'run'>, command: Command) => {
    const { infer } = await import('../pipeline/commands/infer.js');
    const { folder, report } = await infer({ run, ...flags, onEvent: showProgress() });
    const { heldOut, fitted } = report.pixelError;
    const [error, kind] = heldOut ? [heldOut, 'points kept out'] : [fitted, 'the fitted points'];
    printResult(command, { folder, ...report }, [
      `Wrote ${report.frameCount} frames to ${folder}.`,
      ...(error
        ? [`Error on ${kind}: ${error.mean.toFixed(2)} px (standing still: ${error.standingStill.toFixed(1)} px).`]
        : []),
    ]);
  });
}
