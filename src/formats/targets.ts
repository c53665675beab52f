import type { Stats } from 'node:fs';
import { access, constants, readdir, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { explainingFailure, readHead, UNFINISHED_FILE } from './files.js';
import { isRunFile } from './run-files.js';

/** Tells from a file's first bytes, as Latin-1, whether we wrote it. */
export type Recognizer = (head: string) => boolean;

/** A kind of folder that we fill. */
export interface FolderKind {
  /** Matches the names that we give its files. */
  names: RegExp;
  isOurs: Recognizer;
  /** Names that may be there, and that we leave alone. */
  spared?: string[];
  /** The sentence that ends a refusal. */
  advice: string;
}

const HEAD_BYTES = 512;
/** File managers leave these in any folder that was looked at. */
const FILE_MANAGER_LITTER = /^(\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|\.directory)$/i;

/** Refuses a path where no file can be written or, unless `overwrite` is set, where someone else's file or a run's is. */
export async function checkFileTarget(path: string, isOurs: Recognizer, overwrite: boolean): Promise<void> {
  // A run's files belong together, so an export does not take the place of one, though both are ours.
  if (!overwrite && isRunFile(path)) {
    throw new InputError(
      `${path} is one of a run's own files. Choose another name, or pass --overwrite to replace it.`,
    );
  }
  const existing = await statusOf(path);
  if (existing && !existing.isFile()) {
    throw new InputError(`Cannot write ${path}: it is a folder or a device. Choose another name.`);
  }
  if (existing && !overwrite && !(await isRecognized(path, isOurs))) {
    throw new InputError(
      `${path} exists, and this program did not write it. Choose another name, or pass --overwrite to replace it.`,
    );
  }
  await checkWritable(dirname(resolve(path)), path);
}

/**
 * Refuses a folder that cannot be written or, unless `overwrite` is set, that holds someone else's files.
 * Returns the names of our own files in it.
 */
export async function checkFolderTarget(folder: string, kind: FolderKind, overwrite: boolean): Promise<string[]> {
  const existing = await statusOf(resolve(folder));
  if (existing && !existing.isDirectory()) {
    throw new InputError(`Cannot make the folder ${folder}: a file has that name. Choose another name.`);
  }
  await checkWritable(resolve(folder), folder);
  const names = existing ? await explainingFailure(`list ${folder}`, () => readdir(resolve(folder))) : [];
  const ours: string[] = [];
  for (const name of names.sort()) {
    if (FILE_MANAGER_LITTER.test(name) || UNFINISHED_FILE.test(name) || kind.spared?.includes(name)) continue;
    if (kind.names.test(name) && (await isRecognized(join(folder, name), kind.isOurs))) ours.push(name);
    else if (!overwrite) {
      throw new InputError(`The folder ${folder} holds ${name}, which is not from an earlier export. ${kind.advice}`);
    }
  }
  return ours;
}

/** Removes those of our earlier files that were not written again. */
export async function removeStale(folder: string, earlier: string[], written: string[]): Promise<void> {
  const current = new Set(written);
  for (const name of earlier) if (!current.has(name)) await rm(join(folder, name), { force: true });
}

/** Such as frame_000012.png: padded so that names sort in the order of frames. */
export function frameFileName(frame: number, ending: string): string {
  return `frame_${String(frame).padStart(6, '0')}.${ending}`;
}

function statusOf(path: string): Promise<Stats | undefined> {
  return explainingFailure(`write ${path}`, () =>
    stat(path).catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT') return undefined;
      throw error;
    }),
  );
}

async function checkWritable(folder: string, target: string): Promise<void> {
  while (dirname(folder) !== folder && !(await statusOf(folder))) folder = dirname(folder);
  await explainingFailure(`write ${target}`, () => access(folder, constants.W_OK));
}

async function isRecognized(path: string, isOurs: Recognizer): Promise<boolean> {
  try {
    return (await stat(path)).isFile() && isOurs((await readHead(path, HEAD_BYTES)).toString('latin1'));
  } catch {
    return false;
  }
}
