import { stat } from 'node:fs/promises';
import { InputError, type Warn } from '../../errors.js';
import { range } from '../../numerics/statistics.js';
import type { RgbImage, Size } from '../../vision/image.js';
import { decodeFrames } from './decode.js';
import { folderFrames, openFolder } from './folder.js';
import { openFile } from './open-file.js';
import { countSelected, type FrameRange, type Video } from './video.js';

export type { FrameRange, Video };

const URL_START = /^[a-z][a-z\d+.-]+:\/\//i;

/** Opens a video file or a folder of pictures. With `fps`, frames are evenly spaced, whatever times they came with. */
export async function openVideo(path: string, warn: Warn, fps?: number): Promise<Video> {
  if (fps !== undefined && !(fps > 0 && fps < Infinity)) {
    throw new InputError(`Cannot read ${path} at ${fps} frames a second. Give a rate above 0.`);
  }
  const status = await stat(path).catch(() => undefined);
  if (!status && URL_START.test(path)) {
    throw new InputError(`Cannot read the video ${path}: only local files are opened. Download it first.`);
  }
  return status?.isDirectory() ? openFolder(path, warn, fps) : openFile(path, warn, fps);
}

/**
 * The upright frames of a video, one for each of its times, decoded as fast as they are consumed. With `every`, only
 * the range's first frame and every so many after it.
 *
 * @example
 * for await (const image of readFrames(video, { range: { start: 10, end: 20 } })) track(image);
 */
export async function* readFrames(
  video: Video,
  options: { range?: FrameRange; size?: Size; every?: number } = {},
): AsyncGenerator<RgbImage> {
  const { start, end } = options.range ?? { start: 0, end: video.times.length };
  const { size = video, every = 1 } = options;
  checkRange(video, { start, end });
  const frames = range(countSelected({ start, end, every })).map((i) => start + i * every);
  yield* readListedFrames(video, frames, size);
}

/**
 * Some frames of a video, in one pass that converts no others.
 * @param frames in rising order, and evenly spaced if there are more than a few dozen
 */
export async function* readListedFrames(
  video: Video,
  frames: number[],
  { width, height }: Size,
): AsyncGenerator<RgbImage> {
  const { path, source } = video;
  if (frames.length === 0) return;
  if (!source) throw new Error(`${path} was not opened as a video, so it has no pictures.`);
  yield* source.kind === 'folder'
    ? folderFrames(path, source, frames, { width, height })
    : decodeFrames(path, source, frames, { width, height });
}

export function checkRange({ path, times }: Video, { start, end }: FrameRange): void {
  if (Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= times.length) return;
  throw new InputError(`${path} has no frames ${start}:${end}. Choose a range within 0:${times.length}.`);
}
