import { basename, extname, sep } from 'node:path';
import { InputError } from '../../errors.js';
import type { Motion } from '../../geometry/motion.js';
import { assertFinite } from '../finite.js';
import type { MotionFormat, MotionOptions, Skin } from './format.js';
import { GLB } from './glb.js';
import { MESH_FOLDER } from './mesh-folder.js';
import { NPY } from './npy.js';
import { PVD } from './pvd.js';

export type { MotionOptions, Skin };

/** By the path's ending. */
const FORMATS = new Map<string, MotionFormat>([
  ['.npy', NPY],
  ['.glb', GLB],
  ['.pvd', PVD],
  ['', MESH_FOLDER],
]);

/** Writes a motion in the format that the path's ending names. It replaces only what we wrote, unless told to. */
export async function writeMotion(
  path: string,
  motion: Motion,
  surface: Skin,
  options: MotionOptions = {},
): Promise<void> {
  await checkMotionTarget(path, options);
  assertSound(motion, surface, path);
  await formatOf(path).write(path, motion, surface, options);
}

/** Makes the refusals of `writeMotion` and writes nothing, so that they can come before long work. */
export async function checkMotionTarget(path: string, options: MotionOptions = {}): Promise<void> {
  await formatOf(path).check(path, options.overwrite ?? false);
}

export function namesMeshFolder(path: string): boolean {
  return formatOf(path) === MESH_FOLDER;
}

/** Whether a motion written to `path` has the skin's appearance, which is otherwise not worth reading. */
export function keepsAppearance(path: string, options: MotionOptions): boolean {
  return formatOf(path).keepsAppearance?.(options) ?? false;
}

function formatOf(path: string): MotionFormat {
  if (path === '') throw new InputError('The path for the motion is empty. Name a file or a folder.');
  // To extname, ".npy" is a hidden file with no ending.
  const ending = FORMATS.has(basename(path)) ? basename(path) : extname(path);
  const format = FORMATS.get(path.endsWith('/') || path.endsWith(sep) ? '' : ending.toLowerCase());
  if (format) return format;
  const endings = [...FORMATS.keys()].filter(Boolean).join(' or ');
  throw new InputError(
    `Cannot write a motion to ${path}: the ending ${ending} is not supported. ` +
      `Use ${endings}, or .mp4 for a rendering, or no ending or a trailing slash for a folder of numbered meshes.`,
  );
}

function assertSound({ rest, shapes, frames }: Motion, { colors }: Skin, path: string): void {
  if (frames.length === 0) throw new Error(`There are no frames to write to ${path}.`);
  assertFinite(rest, `the rest positions for ${path}`);
  assertFinite(colors ?? [], `the colours for ${path}`);
  shapes.forEach((shape, index) => assertFinite(shape, `shape ${index} for ${path}`));
  frames.forEach(({ time, weights, pose }, index) => {
    assertFinite([time, ...weights, ...pose.rotation, ...pose.translation], `frame ${index} for ${path}`);
  });
}
