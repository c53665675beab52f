import { join } from 'node:path';
import { InputError, type Warn } from '../../errors.js';
import { digestOf, digestOfFiles } from '../../formats/digest.js';
import { checkRange, openVideo, readListedFrames, type FrameRange, type Video } from '../../formats/video/read.js';
import { range } from '../../numerics/statistics.js';
import { distort, undistort, type Calibration } from '../../vision/calibration.js';
import { resizeCamera } from '../../vision/camera.js';
import { fitWithin, type Pixel, type RgbImage, type Size } from '../../vision/image.js';
import { loadOpenCv } from '../../vision/opencv.js';
import { applyHomography, invertHomography, type Homography } from '../../vision/stabilization/homography.js';
import { remapped, sourceMapOf, stabilized } from '../../vision/stabilization/index.js';

/**
 * The part of a video that a run works on. The stages count frames from the clip's first and work in the pixels of
 * `size`; every file that a user gives or gets is in the video's own frames and pixels.
 */
export interface Clip {
  video: Video;
  range: FrameRange;
  frameCount: number;
  size: Size;
  /** For a hand-held camera: from the stabilized view that the stages work in to each frame's own. */
  shake?: Homography[];
  /** A lens that distorts, in working pixels. The stages work in the view of its pinhole, and so does `shake`. */
  lens?: Calibration;
}

/** The most memory for frames that are kept, and again for those that are held to be given backward. */
const HELD_BYTES = 200e6;

/** By their numbers. A clip that is made from another shows other pictures, and so does not share these. */
const keptFrames = new WeakMap<Clip, Map<number, RgbImage>>();
const lensMaps = new WeakMap<Calibration, Float32Array>();

export async function openClip(
  path: string,
  frames: Partial<FrameRange>,
  workingSize: number,
  warn: Warn,
  fps?: number,
): Promise<Clip> {
  const video = await openVideo(path, warn, fps);
  if (video.times.length < 2)
    throw new InputError(`${path} has only one frame. Give a video in which the object moves.`);
  const used = resolveRange(video, frames, warn);
  const frameCount = used.end - used.start;
  if (frameCount < 2)
    throw new InputError(`--frames leaves only one frame of ${path}. Give a range A:B in which the object moves.`);
  return { video, range: used, frameCount, size: fitWithin(video, workingSize) };
}

/** Fills in the ends that are left open, and checks the range against the video's length. */
export function resolveRange(
  { path, times }: Video,
  { start = 0, end = times.length }: Partial<FrameRange>,
  warn: Warn,
): FrameRange {
  const extent = `${path} has ${times.length} frames, numbered 0 to ${times.length - 1}`;
  if (start >= times.length) throw new InputError(`--frames starts at ${start}, but ${extent}.`);
  if (end > times.length) warn(`--frames ends at ${end}, but ${extent}. Stopping at the last.`);
  return { start, end: Math.min(end, times.length) };
}

/**
 * From now on, a clip that fits in memory is decoded only once. Its readers share the frames, and must not draw on them. To
 * keep part of a longer one would save little, and its other stages need the room.
 */
export function keepFrames(clip: Clip): void {
  if (clip.frameCount <= mostHeld(clip) && !keptFrames.has(clip)) keptFrames.set(clip, new Map());
}

export function forgetFrames(clip: Clip): void {
  keptFrames.get(clip)?.clear();
  keptFrames.delete(clip);
}

/** The clip's frames from `start` up to `end`, counted from its first. */
export async function* clipFrames(
  clip: Clip,
  start: number = 0,
  end: number = clip.frameCount,
): AsyncGenerator<RgbImage> {
  checkRange(clip.video, { start: clip.range.start + start, end: clip.range.start + end });
  const frames = range(end - start).map((i) => start + i);
  for await (const [, image] of listedFrames(clip, frames)) yield image;
}

/** Those of a few dozen frames that the clip has, in order, each once and with its number. */
export function someFrames(clip: Clip, frames: number[]): AsyncGenerator<[number, RgbImage]> {
  const wanted = new Set(frames);
  return listedFrames(
    clip,
    range(clip.frameCount).filter((frame) => wanted.has(frame)),
  );
}

async function* listedFrames(clip: Clip, frames: number[]): AsyncGenerator<[number, RgbImage]> {
  const kept = keptFrames.get(clip);
  let done = 0;
  for (let image; (image = kept?.get(frames[done])); done++) yield [frames[done], image];
  const left = frames.slice(done).map((frame) => clip.range.start + frame);
  for await (const decoded of readListedFrames(clip.video, left, clip.size)) {
    const frame = frames[done++];
    const image = await inWorkingView(clip, decoded, frame);
    kept?.set(frame, image);
    yield [frame, image];
  }
}

function mostHeld({ size }: Clip): number {
  return Math.ceil(HELD_BYTES / (3 * size.width * size.height));
}

/** A decoded frame of the clip's size, without the shake and the lens's distortion. */
export async function inWorkingView(clip: Clip, image: RgbImage, frame: number): Promise<RgbImage> {
  const { lens, shake } = clip;
  if (!lens) return shake ? stabilized(await loadOpenCv(), image, shake[frame]) : image;
  const sources = (!shake && lensMaps.get(lens)) || sourceMapOf(image, (pixel) => asFilmed(clip, pixel, frame));
  if (!shake) lensMaps.set(lens, sources);
  return remapped(await loadOpenCv(), image, sources);
}

function asFilmed({ shake, lens }: Clip, pixel: Pixel, frame: number): Pixel {
  const shaken = shake ? applyHomography(shake[frame], pixel) : pixel;
  return lens ? distort(lens, shaken) : shaken;
}

/** The frames from `frame` back to the first. Video decodes only forward, so a bounded stretch is held at a time. */
export async function* framesBackFrom(clip: Clip, frame: number): AsyncGenerator<RgbImage> {
  const stretch = mostHeld(clip);
  for (let end = frame + 1; end > 0; end -= stretch) {
    const images: RgbImage[] = [];
    for await (const image of clipFrames(clip, Math.max(0, end - stretch), end)) images.push(image);
    yield* images.reverse();
  }
}

export async function frameAt(clip: Clip, frame: number): Promise<RgbImage> {
  for await (const image of clipFrames(clip, frame, frame + 1)) return image;
  throw new InputError(`Frame ${clip.range.start + frame} of ${clip.video.path} could not be decoded.`);
}

/** Stands for the clip's pictures and times, wherever its file lies. */
export async function digestOfClip(clip: Clip): Promise<Uint8Array> {
  const { video, size, shake, lens } = clip;
  const { path, source, times } = video;
  const files = source?.kind === 'folder' ? source.names.map((name) => join(path, name)) : [path];
  return digestOf([await digestOfFiles(files), times, clip.range, size, shake, ...(lens ? [lens] : [])]);
}

/** The same clip, cut short. */
export function opening(clip: Clip, most: number): Clip {
  const frameCount = Math.min(most, clip.frameCount);
  const short = { ...clip, frameCount, range: { start: clip.range.start, end: clip.range.start + frameCount } };
  const kept = keptFrames.get(clip);
  if (kept) keptFrames.set(short, kept);
  return short;
}

/** The same clip, in pictures of another size. */
export function resizeClip(clip: Clip, size: Size): Clip {
  if (size.width === clip.size.width && size.height === clip.size.height) return clip;
  const scales = [size.width / clip.size.width, size.height / clip.size.height, 1];
  const shake = clip.shake?.map((H) => H.map((entry, i) => (entry * scales[Math.floor(i / 3)]) / scales[i % 3]));
  return { ...clip, size, shake, lens: clip.lens && resizeCamera(clip.lens, size) };
}

export function frameTimes({ video, range: { start, end } }: Clip): Float64Array {
  return video.times.subarray(start, end);
}

/** Without a frame, the pixel is one of the frame that the others are stabilized onto. */
export function toWorkingPixel({ video, size, shake, lens }: Clip, { x, y }: Pixel, frame?: number): Pixel {
  const scaled = { x: (x * size.width) / video.width, y: (y * size.height) / video.height };
  const straight = lens ? undistort(lens, scaled) : scaled;
  return shake && frame !== undefined ? applyHomography(invertHomography(shake[frame]), straight) : straight;
}

export function toVideoPixel(clip: Clip, pixel: Pixel, frame: number): Pixel {
  const { video, size } = clip;
  const { x, y } = asFilmed(clip, pixel, frame);
  return { x: (x * video.width) / size.width, y: (y * video.height) / size.height };
}
