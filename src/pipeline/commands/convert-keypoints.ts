import { realpath } from 'node:fs/promises';
import { InputError } from '../../errors.js';
import { readKeypoints, type ReadingOptions } from '../../formats/annotations/index.js';
import { isMarkedAsOurs, writeKeypoints } from '../../formats/annotations/plain-csv.js';
import { checkFileTarget } from '../../formats/targets.js';
import { openVideo } from '../../formats/video/read.js';
import { Reporter, type RunEvent } from '../reporter.js';

export interface ConvertOptions extends ReadingOptions {
  file: string;
  out: string;
  video?: string;
  /** Frames a second, in place of the video's own times. */
  fps?: number;
  overwrite?: boolean;
  onEvent?: (event: RunEvent) => void;
}

/** Writes any supported keypoint file as plain CSV, in the order of frames, and counts what it wrote. */
export async function convertKeypoints(
  options: ConvertOptions,
): Promise<{ keypoints: number; points: number; frames: number }> {
  const { file, out, overwrite = false } = options;
  const { warn } = new Reporter(options.onEvent);
  if (!/\.csv$/i.test(out))
    throw new InputError(`Cannot write ${out}: keypoints are written as CSV. End its name in .csv.`);
  if (options.fps !== undefined && options.video === undefined)
    throw new InputError('--fps is the rate of a video. Give that with --video.');
  const [input, output] = await Promise.all([file, out].map((path) => realpath(path).catch(() => undefined)));
  if (input && input === output) throw new InputError(`${out} is the file being read. Choose another name for --out.`);
  await checkFileTarget(out, isMarkedAsOurs, overwrite);
  const video = options.video === undefined ? undefined : await openVideo(options.video, warn, options.fps);
  const keypoints = await readKeypoints(file, warn, { ...options, video });
  keypoints.sort((a, b) => a.frame - b.frame);
  await writeKeypoints(out, keypoints, { marked: true });
  return {
    keypoints: keypoints.length,
    points: new Set(keypoints.map(({ point }) => point)).size,
    frames: new Set(keypoints.map(({ frame }) => frame)).size,
  };
}
