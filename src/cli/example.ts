import type { Command } from 'commander';
import { printResult, shellWord } from './print.js';

export function addExampleCommand(program: Command): void {
  program
    .command('example')
    .description('copy out the example: a rendered duck, with its keypoints, mesh and scenes')
    .argument('<dir>', 'where to put it')
    .action(async (folder: string, _flags: object, command: Command) => {
      const files = await (await import('../pipeline/commands/example.js')).copyExample(folder);
      printResult(command, { files }, [
        `Copied ${files.length} files. Next:`,
        `  cd ${shellWord(folder)}`,
        '  pipeline run examples/toy.mp4',
      ]);
    });
}
