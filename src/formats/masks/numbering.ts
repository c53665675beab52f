import { InputError, type Warn } from '../../errors.js';
import { frameFileName } from '../targets.js';
import { stemOf } from '../video/picture-names.js';
import type { FrameRange, Video } from '../video/read.js';

const SAME_FRAMES = 'Make the masks from this very video, without changing its length or frame rate.';

/** The video's frame for each of a folder's masks, which are in natural order. */
export function framesOfMaskFiles(
  folder: string,
  names: string[],
  video: Video,
  range: FrameRange,
  warn: Warn,
): number[] {
  const pictures = video.source?.kind === 'folder' ? video.source.names : [];
  const places = new Map(pictures.map((name, frame) => [stemOf(name), frame]));
  const namesakes = names.flatMap((name) => places.get(stemOf(name)) ?? []);
  if (new Set(namesakes).size === names.length) return namesakes;

  const numbers = countersIn(folder, names);
  const isLikePictures =
    pictures.length === names.length && pictures.every((name, i) => numbersIn(name).at(-1) === numbers[i]);
  if (isLikePictures) return [...names.keys()];
  const offset = offsetOf(folder, names, numbers, video, range, warn);
  return numbers.map((number) => number + offset);
}

/** The video's frame that a video of masks starts at. */
export function firstFrameOfMaskVideo(masks: Video, video: Video, range: FrameRange, warn: Warn): number {
  const count = masks.times.length;
  if (count === video.times.length) return 0;
  if (count === range.end - range.start) return startOfRange(masks.path, range, warn);
  throw new InputError(
    `The --mask ${masks.path} has ${describeLength(masks)}, but ${video.path} has ${describeLength(video)}. ` +
      `${SAME_FRAMES} If they are of a part of it, give that as --frames.`,
  );
}

/** What turns a mask's number into its frame. */
function offsetOf(
  folder: string,
  names: string[],
  numbers: number[],
  { path, times: { length: total } }: Video,
  range: FrameRange,
  warn: Warn,
): number {
  const [first, last, count] = [numbers[0], numbers[numbers.length - 1], numbers.length];
  const isUnbroken = last - first + 1 === count;
  if (isUnbroken && count === total) return 0 - first;
  if (isUnbroken && count === range.end - range.start) {
    if (first === range.start) return 0;
    if (first <= 1 || first === range.start + 1) return startOfRange(folder, range, warn) - first;
  }
  const extent = `The masks in ${folder} are numbered ${first} to ${last}, and ${path} has ${total} frames`;
  if (last > total || (last === total && first === 0)) throw new InputError(`${extent}. ${SAME_FRAMES}`);
  if (last === total) return -1;

  const isOurs = names.every((name, i) => name === frameFileName(numbers[i], 'png'));
  // SAM 2 goes on from the frame that was clicked to the last.
  const reachesEnd = isUnbroken && first > 1 && last === total - 1;
  if (first !== 0 && !isOurs && !reachesEnd) {
    throw new InputError(
      `${extent}, so they may count from 0 or from 1. Name them as \`pipeline frames\` does, such as ` +
        `${frameFileName(first, 'png')}, counting from 0.`,
    );
  }
  // ffmpeg can write our names too, but counts from 1.
  if (first === 1 || (first > 1 && !isOurs)) warn(`${extent}. They are taken to count from 0.`);
  if (isUnbroken && count > 1 && first === 0 && last < range.end - 1)
    warn(`${extent}. They are taken for its first ${count}, which is wrong if they were made at another frame rate.`);
  return 0;
}

function startOfRange(path: string, { start, end }: FrameRange, warn: Warn): number {
  warn(`${path} has as many masks as --frames has frames, so they are taken for frames ${start} to ${end - 1}.`);
  return start;
}

/** The number that changes from name to name, so that an object's id may come before or after it. */
function countersIn(folder: string, names: string[]): number[] {
  const fields = names.map(numbersIn);
  const unnumbered = fields.findIndex((numbers) => numbers.length === 0);
  if (unnumbered >= 0)
    throw new InputError(`In ${folder}, ${names[unnumbered]} has no frame number. Name each mask by its frame.`);
  const stranger = fields.findIndex(({ length }) => length !== fields[0].length);
  const changing = [...fields[0].keys()].filter((at) => fields.some((numbers) => numbers[at] !== fields[0][at]));
  if (stranger >= 0 || changing.length > 1) {
    throw new InputError(
      `In ${folder}, names such as ${names[0]} and ${names.at(stranger)} differ in more than a frame number, as those ` +
        "of several objects do. Keep only your object's masks there.",
    );
  }
  const counters = fields.map((numbers) => numbers[changing.at(0) ?? numbers.length - 1]);
  const disorder = counters.findIndex((counter, i) => i > 0 && counter <= counters[i - 1]);
  if (disorder >= 0) {
    throw new InputError(
      `In ${folder}, ${names[disorder - 1]} and ${names[disorder]} are not of one series. Keep one mask for each frame.`,
    );
  }
  return counters;
}

function numbersIn(name: string): number[] {
  return (stemOf(name).match(/\d+/g) ?? []).map(Number);
}

function describeLength({ times }: Video): string {
  if (times.length === 1) return 'one frame';
  return `${times.length} frames at ${Number(((times.length - 1) / times[times.length - 1]).toFixed(2))} a second`;
}
