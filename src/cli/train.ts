import { join } from 'node:path';
import { Option, type Command } from 'commander';
import type { TrainOptions } from '../pipeline/commands/train.js';
import { parseHold } from './arguments.js';
import { printResult, shellWord } from './print.js';
import { showProgress } from './progress.js';
import { addSettingsOptions, settingsOf, type SettingsFlags } from './settings-flags.js';

type Flags = Pick<TrainOptions, 'out' | 'basis' | 'hold'> & SettingsFlags & { mesh?: string[] };

export function addTrainCommand(program: Command): void {
  const train = program
    .command('train')
    .description('train a model on 3D snapshots')
    .argument('<snapshots...>', '.npy or .pvd files, or folders of numbered meshes or of CROM .h5 frames')
    .requiredOption('--out <dir>', 'the run folder')
    .option(
      '--mesh <file>',
      'the mesh at rest; repeat it for snapshots on several meshes',
      (file: string, files: string[] = []) => [...files, file],
    )
    .addOption(
      new Option('--basis <kind>', 'a neural field, or a matrix over one mesh (default: field)').choices([
        'field',
        'mesh',
      ]),
    )
    .option('--hold <where>', 'what stays still: auto (the default), none, or x0,y0,z0,x1,y1,z1', parseHold);
  addSettingsOptions(train).action(async (snapshots: string[], flags: Flags, command: Command) => {
    const { out, basis, hold, mesh: meshes } = flags;
    const settings = await settingsOf(flags);
    const { folder, report } = await (
      await import('../pipeline/commands/train.js')
    ).train({ snapshots, out, meshes, basis, hold, settings, onEvent: showProgress() });
    printResult(command, { folder, ...report }, [
      `Trained a model of ${report.frameCount} snapshots: ${join(folder, 'model.safetensors')}`,
      `  ${report.latentSize} latent coordinates and ${report.basisSize} basis fields. The object is ${report.held ? 'held' : 'free'}.`,
      `  Error on the snapshots: ${(100 * report.reconstructionError).toPrecision(2)}% of their deformation.`,
      `Next: pipeline simulate ${shellWord(folder)} --scene scene.json --out poke.mp4`,
    ]);
  });
}
