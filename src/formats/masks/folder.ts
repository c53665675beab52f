import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, type Warn } from '../../errors.js';
import { explainingFailure } from '../files.js';
import { examples, isPictureName, listPictures, NATURAL_ORDER } from '../video/picture-names.js';

/** What macOS adds to a ZIP file. */
const ARCHIVE_FOLDER = '__MACOSX';

/** The pictures of a folder of masks. SAM 2 puts them in a subfolder for the video, and may add one for each object. */
export async function listMasks(folder: string, warn: Warn): Promise<{ folder: string; names: string[] }> {
  const listed = await explainingFailure(`list ${folder}`, () => readdir(folder, { withFileTypes: true }));
  const entries = listed.filter(({ name }) => !name.startsWith('.') && name !== ARCHIVE_FOLDER);
  if (entries.some((entry) => !entry.isDirectory() && isPictureName(entry.name)))
    return { folder, names: await listPictures(folder, warn) };

  const inner = entries.flatMap((entry) => (entry.isDirectory() ? entry.name : [])).sort(NATURAL_ORDER.compare);
  if (inner.length === 1) return listMasks(join(folder, inner[0]), warn);
  throw new InputError(
    inner.length > 1
      ? `${folder} has a subfolder for each of several objects or videos: ${examples(inner)}. Give --mask the one of your object, such as ${join(folder, inner[0])}.`
      : `The folder ${folder} holds no masks that can be read. Save them as PNG files, named by their frame.`,
  );
}
