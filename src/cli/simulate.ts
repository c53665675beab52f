import { Option, type Command } from 'commander';
import type { SimulateOptions } from '../pipeline/commands/simulate.js';
import { addMotionOptions, parseCount, parseWhole } from './arguments.js';
import { printResult } from './print.js';
import { showProgress } from './progress.js';

export function addSimulateCommand(program: Command): void {
  const simulation = program
    .command('simulate')
    .description("simulate a scene: with a run's reduced model, or with full FEM on a mesh")
    .argument('<run-or-mesh>', 'a run folder or its model.safetensors; or a surface or volume mesh')
    .requiredOption('--scene <file>', 'the material, holds, loads and colliders, as JSON');
  addMotionOptions(simulation)
    .addOption(
      new Option('--cubature <kind>', 'for a run (default: optimised)').choices(['optimised', 'random', 'exact']),
    )
    .option('--cubature-points <count>', 'the most cubature points (default: 240)', parseCount)
    .option('--seed <n>', 'the seed of the cubature (default: 1)', parseWhole)
    .action(async (source: string, flags: Omit<SimulateOptions, 'source'>, command: Command) => {
      const { simulate } = await import('../pipeline/commands/simulate.js');
      const result = await simulate({ source, ...flags, onEvent: showProgress() });
      const solver = result.solver === 'full' ? 'full FEM' : 'the reduced model';
      printResult(command, { out: flags.out, ...result }, [
        `Wrote ${result.frames} frames of ${result.vertices} vertices to ${flags.out}, by ${solver}.`,
      ]);
    });
}
