import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { InputError, type Warn } from '../../errors.js';
import { fitWithin, type Size } from '../../vision/image.js';
import type { Mask } from '../../vision/masks/mask.js';
import { checkInput } from '../files.js';
import { checkProportions, readMaskPicture } from '../images.js';
import type { MaskPicture } from '../mask-picture.js';
import { isPictureName } from '../video/picture-names.js';
import { openVideo, readFrames, type FrameRange, type Video } from '../video/read.js';
import { listMasks } from './folder.js';
import { firstFrameOfMaskVideo, framesOfMaskFiles } from './numbering.js';
import { objectIn } from './object.js';

/** A mask's picture, the video's frame that it is of, and what to call it in a message. */
interface Still {
  picture: MaskPicture;
  frame: number;
  name: string;
}

/** Whether a `--mask` is a folder or a video, and not one picture. */
export async function isMaskSeries(path: string): Promise<boolean> {
  if (await isFolder(path)) return true;
  await checkInput(path, 'mask');
  const picture = await sharp(path)
    .metadata()
    .catch(() => undefined);
  return picture ? picture.format === 'gif' && (picture.pages ?? 1) > 1 : !isPictureName(path);
}

/**
 * The masks that a folder or a video has for a range of the video's frames, each at a size of its own. Blank ones are
 * left out, since a segmenter writes those where it has lost the object.
 * @param detail the size beyond which nothing is gained
 */
export async function* readMaskSeries(
  path: string,
  video: Video,
  range: FrameRange,
  detail: Size,
  warn: Warn,
): AsyncGenerator<{ frame: number; mask: Mask }> {
  const stills = (await isFolder(path))
    ? stillsOfFolder(path, video, range, warn)
    : stillsOfVideo(path, video, range, detail, warn);
  const blank: number[] = [];
  let marked = 0;
  for await (const { picture, frame, name } of stills) {
    const mask = objectIn(picture, name);
    if (mask.data.includes(0) && mask.data.includes(1)) {
      marked++;
      yield { frame, mask };
    } else blank.push(frame);
  }
  const used = `frames ${range.start} to ${range.end - 1}`;
  if (marked === 0) {
    throw new InputError(
      blank.length > 0
        ? `The masks in ${path} are blank in ${used}. Save the object as white on black, or with an id above 0.`
        : `${path} has no mask for ${used}, which are those used. Check --frames.`,
    );
  }
  if (blank.length > 0) {
    warn(
      `${path} is blank in ${blank.length} of ${used}, first in frame ${blank[0]}. Those are taken to have no mask.`,
    );
  }
}

async function* stillsOfFolder(path: string, video: Video, range: FrameRange, warn: Warn): AsyncGenerator<Still> {
  const { folder, names } = await listMasks(path, warn);
  for (const [i, frame] of framesOfMaskFiles(folder, names, video, range, warn).entries()) {
    if (frame < range.start || frame >= range.end) continue;
    const name = join(folder, names[i]);
    yield { picture: await readMaskPicture(name, video), frame, name };
  }
}

async function* stillsOfVideo(
  path: string,
  video: Video,
  range: FrameRange,
  detail: Size,
  warn: Warn,
): AsyncGenerator<Still> {
  const masks = await openVideo(path, warn);
  checkProportions(masks, video, path);
  const first = firstFrameOfMaskVideo(masks, video, range, warn);
  let frame = range.start;
  for await (const { width, height, data } of readFrames(masks, {
    range: { start: range.start - first, end: range.end - first },
    size: fitWithin(masks, Math.max(detail.width, detail.height)),
  })) {
    const picture = { width, height, rgba: withAlpha(data), isLossy: true };
    yield { picture, frame, name: `${path}, in its frame ${frame - first},` };
    frame++;
  }
}

function withAlpha(rgb: Uint8Array): Uint8Array {
  const rgba = new Uint8Array((4 * rgb.length) / 3).fill(255);
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    rgba[to] = rgb[from];
    rgba[to + 1] = rgb[from + 1];
    rgba[to + 2] = rgb[from + 2];
  }
  return rgba;
}

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}
