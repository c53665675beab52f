import { execFileSync } from 'node:child_process';
import { findFfmpeg } from '../../src/formats/video/ffmpeg.js';
import { withCommands } from './commands.js';

const VIDEO = 'examples/toy.mp4';
const QUALITY = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', '18'];

/** The example, at both qualities. */
export function benchRuns(): void {
  withCommands((commands) => {
    for (const quality of ['full', 'draft'])
      commands.time(quality, ['run', VIDEO, '--quality', quality, '--out', `runs/${quality}`]);
  });
}

/** The example without its keypoints, played ten times over. */
export function benchLong(): Promise<void> {
  return benchCopy('ten times as long', ['-stream_loop', '9', '-i', VIDEO]);
}

/** The same, enlarged. */
export function benchLarge(): Promise<void> {
  return benchCopy('4K', ['-i', VIDEO, '-vf', 'scale=3840:2160']);
}

/** The example with its mesh, and the commands that take such a run. */
export function benchUses(): void {
  withCommands((commands) => {
    const given = ['--mesh', 'examples/toy.obj', '--camera', 'examples/toy.camera.json'];
    commands.time('run with the mesh', ['run', VIDEO, ...given, '--out', 'runs/duck']);
    commands.time('simulate', ['simulate', 'runs/duck', '--scene', 'examples/scenes/poke.json', '--out', 'poke.npy']);
    commands.time('evaluate resolution', ['evaluate', 'resolution', 'runs/duck']);
    commands.time('batch', ['batch', 'examples/batch.yaml']);
  });
}

async function benchCopy(label: string, input: string[]): Promise<void> {
  const { command } = await findFfmpeg('encode');
  withCommands((commands) => {
    const video = commands.pathOf('clip.mp4');
    execFileSync(command, ['-loglevel', 'error', ...input, ...QUALITY, video]);
    commands.time(label, ['run', video]);
  });
}
