import { Option, type Command } from 'commander';
import type { RemeshOptions } from '../pipeline/commands/remesh.js';
import { parseWhole } from './arguments.js';
import { printResult } from './print.js';
import { showProgress } from './progress.js';

export function addRemeshCommand(program: Command): void {
  program
    .command('remesh')
    .description('fill a mesh with tetrahedra, at any resolution')
    .argument('<mesh>', 'a surface or a volume mesh')
    .requiredOption('--vertices <count>', 'how many vertices to aim for', parseWhole)
    .requiredOption('--out <file>', 'a .node (with its .ele), .msh, .mesh or .vtu file')
    .addOption(
      new Option(
        '--mesher <name>',
        'tetgen keeps a clean surface exactly, and must be on PATH (default: lattice)',
      ).choices(['lattice', 'tetgen']),
    )
    .option('--overwrite', 'replace files that this program did not write')
    .action(async (mesh: string, flags: Omit<RemeshOptions, 'mesh'>, command: Command) => {
      const { remesh } = await import('../pipeline/commands/remesh.js');
      const result = await remesh({ mesh, ...flags, onEvent: showProgress() });
      printResult(command, { out: flags.out, ...result }, [
        `Wrote ${result.vertices} vertices and ${result.tetrahedra} tetrahedra to ${flags.out}.`,
      ]);
    });
}
