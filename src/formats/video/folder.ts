import { join } from 'node:path';
import { InputError, type Warn } from '../../errors.js';
import type { RgbImage, Size } from '../../vision/image.js';
import { listPictures, numberInName } from './picture-names.js';
import { pictureSize, readPicture, sensorGain } from './picture.js';
import { readTimestamps, TIMESTAMPS_FILE } from './timestamps.js';
import { evenTimes, type FolderSource, type Video } from './video.js';

/** What most phones film at. */
const DEFAULT_FPS = 30;

/** A folder of pictures as a video. Every header is checked now; pictures are decoded as they are asked for. */
export async function openFolder(path: string, warn: Warn, fps?: number): Promise<Video> {
  const names = await listPictures(path, warn);
  const size = await commonSize(path, names);
  const samples = new Set([0, names.length >> 1, names.length - 1].map((frame) => join(path, names[frame])));
  const gain = await sensorGain([...samples]);
  const recorded = fps === undefined ? await readTimestamps(path, names) : undefined;
  if (!recorded && fps === undefined) {
    warn(`${path} has no ${TIMESTAMPS_FILE}, so ${DEFAULT_FPS} frames a second are assumed. Give the rate with --fps.`);
  }
  const renumbered = names.findIndex((name, frame) => (numberInName(name) ?? frame) !== frame);
  if (renumbered >= 0) {
    warn(
      `The frames of ${path} count from 0 without gaps, so ${names[renumbered]} is frame ${renumbered}. ` +
        'Frame numbers that you give must count the same way.',
    );
  }
  const times = recorded ?? evenTimes(names.length, fps ?? DEFAULT_FPS);
  return { path, ...size, times, source: { kind: 'folder', names, gain } };
}

export async function* folderFrames(
  folder: string,
  { names, gain }: FolderSource,
  frames: number[],
  size: Size,
): AsyncGenerator<RgbImage> {
  for (const frame of frames) yield await readPicture(join(folder, names[frame]), size, gain);
}

async function commonSize(folder: string, [first, ...others]: string[]): Promise<Size> {
  const size = await pictureSize(join(folder, first));
  for (const name of others) {
    const { width, height } = await pictureSize(join(folder, name));
    if (width === size.width && height === size.height) continue;
    throw new InputError(
      `In ${folder}, ${name} is ${width} x ${height} when upright, but ${first} is ${size.width} x ${size.height}. ` +
        'Keep only pictures of one size in the folder.',
    );
  }
  return size;
}
