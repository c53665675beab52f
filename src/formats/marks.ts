import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { z } from 'zod';
import { InputError, type Warn } from '../errors.js';
import { readJson, writeJson } from './json.js';
import type { Video } from './video/video.js';

/** Within a run folder. A run reads it, and never changes it. */
export const MARKS_FOLDER = 'marks';

const MARKS_FILES = {
  index: 'marks.json',
  annotations: 'keypoints.csv',
  mask: 'mask.png',
  mesh: 'mesh.obj',
  camera: 'camera.json',
  landmarks: 'landmarks.csv',
} as const;

export type MarksPaths = Record<keyof typeof MARKS_FILES, string>;

const FORMAT = 'odd-dc-marks';
const VERSION = 1;

const frame = z.int().min(0);
const corner = z.tuple([z.number(), z.number(), z.number()]);

/** The marks that have no file format of their own. Most are the flags of `run` with the same names. */
export const CHOICES = z.strictObject({
  /** The keypoints' names in their order, with those not yet placed. */
  points: z.array(z.string().min(1)).default([]),
  /** Where the studio's tracker is not to put a point again. */
  hidden: z.array(z.strictObject({ point: z.string(), frame })).default([]),
  box: z
    .strictObject({ x: z.number(), y: z.number(), width: z.number().positive(), height: z.number().positive() })
    .optional(),
  hold: z.union([z.enum(['auto', 'none']), z.strictObject({ min: corner, max: corner })]).optional(),
  restFrame: frame.optional(),
  frames: z.strictObject({ start: frame.optional(), end: frame.optional() }).optional(),
  size: z.number().positive().optional(),
  hands: z.boolean().optional(),
});
export type Choices = z.output<typeof CHOICES>;

/** The video that was marked. Its path is from the marks folder. */
const VIDEO = z.strictObject({ path: z.string(), width: z.int(), height: z.int(), frames: z.int() });
export type MarkedVideo = z.output<typeof VIDEO>;

const HEADER = z.object({ format: z.literal(FORMAT), version: z.number() });
const INDEX = CHOICES.extend({ ...HEADER.shape, video: VIDEO }).transform(({ video, ...rest }) => ({
  video,
  choices: z.object(CHOICES.shape).parse(rest),
}));
type MarksIndex = z.output<typeof INDEX>;

export function marksPaths(folder: string): MarksPaths {
  return Object.fromEntries(Object.entries(MARKS_FILES).map(([key, name]) => [key, join(folder, name)])) as MarksPaths;
}

export async function readMarksIndex(path: string): Promise<MarksIndex> {
  const { version } = await readJson(path, 'marks file', HEADER);
  if (version > VERSION) {
    throw new InputError(
      `${path} has format version ${version}, and this release reads up to ${VERSION}. Update odd-dc-pipeline.`,
    );
  }
  return readJson(path, 'marks file', INDEX);
}

/**
 * Refuses marks of a video of another size or length, and warns if only the file is another, as a copy would be.
 * Returns their index.
 */
export async function checkMarkedVideo(folder: string, video: Video, warn: Warn): Promise<MarksIndex> {
  const index = await readMarksIndex(marksPaths(folder).index);
  const marked = index.video;
  const origin = `The marks in ${folder} were made on ${basename(marked.path)}`;
  if (marked.width !== video.width || marked.height !== video.height || marked.frames !== video.times.length) {
    throw new InputError(
      `${origin}, with ${marked.frames} frames of ${marked.width} x ${marked.height}, and ${video.path} is another video. ` +
        'Give that one, or use another folder.',
    );
  }
  const path = resolve(folder, marked.path);
  if (path !== resolve(video.path) && existsSync(path))
    warn(`${origin}, and ${video.path} is another file. Unless it is a copy, they do not fit it.`);
  return index;
}

export function writeMarksIndex(path: string, video: MarkedVideo, choices: Choices): Promise<void> {
  return writeJson(path, { format: FORMAT, version: VERSION, video, ...choices });
}
