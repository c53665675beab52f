import type { Command } from 'commander';
import { printResult } from './print.js';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('say which ffmpeg, backend and mesher are in use')
    .action(async (_flags: object, command: Command) => {
      const findings = await (await import('../pipeline/commands/doctor.js')).examine();
      const width = Math.max(...findings.map(({ part }) => part.length));
      printResult(
        command,
        { findings },
        findings.map(({ part, works, detail }) => `${part.padEnd(width)}  ${works ? '' : 'FAILED: '}${detail}`),
      );
      if (findings.some(({ works }) => !works)) process.exitCode = 1;
    });
}
