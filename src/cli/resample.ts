import type { Command } from 'commander';
import type { ExportOptions } from '../pipeline/commands/resample.js';
import { addMotionOptions } from './arguments.js';
import { printResult } from './print.js';
import { showProgress } from './progress.js';

export function addResampleCommand(program: Command): void {
  const resample = program
    .command('resample')
    .description("put a run's motion on any mesh of the object")
    .argument('<run>', 'a run folder, or its model.safetensors');
  addMotionOptions(resample).action(async (run: string, flags: Omit<ExportOptions, 'run'>, command: Command) => {
    const { exportMotion } = await import('../pipeline/commands/resample.js');
    const { frames, vertices } = await exportMotion({ run, ...flags, onEvent: showProgress() });
    printResult(command, { out: flags.out, frames, vertices }, [
      `Wrote ${frames} frames of ${vertices} vertices to ${flags.out}.`,
    ]);
  });
}
