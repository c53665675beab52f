import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { findFfmpeg } from '../../formats/video/ffmpeg.js';
import { sharedWorkspace } from '../../numerics/kernels.js';

/** What this installation would use for one job. */
export interface Finding {
  part: string;
  works: boolean;
  detail: string;
}

const ANSWER_MILLISECONDS = 10_000;

export async function examine(): Promise<Finding[]> {
  const checks: Record<string, () => Promise<string>> = {
    node: () => Promise.resolve(`${process.version} on ${process.platform} ${process.arch}`),
    'ffmpeg, to read': () => describeFfmpeg('decode'),
    'ffmpeg, to write': () => describeFfmpeg('encode'),
    backend: () =>
      Promise.resolve()
        .then(() => sharedWorkspace.reserve(1))
        .then(() => 'WebAssembly, with SIMD kernels'),
    mesher: async () => {
      // Debian's TetGen aborts even after its help, so all that can be asked is whether it starts.
      const found = await outputOf('tetgen', '-h').then(
        () => true,
        ({ code }: NodeJS.ErrnoException) => code !== 'ENOENT' && code !== 'EACCES',
      );
      return `the built-in lattice; ${found ? 'TetGen, on PATH, with --mesher tetgen' : 'there is no tetgen on PATH'}`;
    },
  };
  const findings: Finding[] = [];
  for (const [part, check] of Object.entries(checks)) {
    findings.push(
      await check().then(
        (detail) => ({ part, works: true, detail }),
        (error: Error) => ({ part, works: false, detail: error.message }),
      ),
    );
  }
  return findings;
}

async function describeFfmpeg(purpose: 'decode' | 'encode'): Promise<string> {
  const { command } = await findFfmpeg(purpose);
  const version = /version (\S+)/.exec(await outputOf(command, '-version'))?.[1] ?? 'of unknown version';
  return `${version}, ${command === 'ffmpeg' ? 'on PATH' : `at ${command}`}`;
}

async function outputOf(command: string, flag: string): Promise<string> {
  return (await promisify(execFile)(command, [flag], { timeout: ANSWER_MILLISECONDS })).stdout;
}
