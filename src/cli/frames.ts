import type { Command } from 'commander';
import { countSelected, type FrameRange } from '../formats/video/video.js';
import { Reporter } from '../pipeline/reporter.js';
import { parseCount, parseFrames, parseRate } from './arguments.js';
import { printResult } from './print.js';
import { showProgress } from './progress.js';

interface FramesFlags {
  out: string;
  frames?: Partial<FrameRange>;
  every: number;
  fps?: number;
}

export function addFramesCommand(program: Command): void {
  program
    .command('frames')
    .description('write numbered, upright frames and their timestamps, for labelling in another tool')
    .argument('<video>', 'a video file, or a folder of pictures')
    .requiredOption('--out <dir>', 'a new or empty folder')
    .option('--frames <A:B>', 'only the frames from A up to, but not including, B', parseFrames)
    .option('--every <N>', 'only every Nth frame, under its number in the whole video', parseCount, 1)
    .option('--fps <rate>', "frames a second, in place of the video's own times", parseRate)
    .action(async (path: string, { out, frames = {}, every, fps }: FramesFlags, command: Command) => {
      const { openVideo } = await import('../formats/video/read.js');
      const { writeStills } = await import('../formats/stills.js');
      const { resolveRange } = await import('../pipeline/observe/clip.js');
      const reporter = new Reporter(showProgress());
      const video = await openVideo(path, reporter.warn, fps);
      const selection = { ...resolveRange(video, frames, reporter.warn), every };
      const count = countSelected(selection);
      await reporter.stage('frames', (progress) =>
        writeStills(out, video, selection, (done) => progress(done / count)),
      );
      printResult(command, { out, frames: count }, [`Wrote ${count} frames to ${out}.`]);
    });
}
