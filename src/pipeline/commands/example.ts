import { readdir, readFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../errors.js';
import { writeAtomically } from '../../formats/files.js';

const PACKAGE_ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** Copies the example's files into a folder, laid out as in the repository, and returns their paths. */
export async function copyExample(folder: string): Promise<string[]> {
  const copies: { path: string; bytes: Buffer }[] = [];
  for (const part of ['examples', 'annotations']) {
    const entries = await readdir(join(PACKAGE_ROOT, part), { recursive: true, withFileTypes: true });
    for (const source of entries
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name))) {
      const [path, bytes] = [join(folder, relative(PACKAGE_ROOT, source)), await readFile(source)];
      const existing = await readFile(path).catch(() => undefined);
      if (existing && !existing.equals(bytes))
        throw new InputError(`${path} exists, and is not the example's. Nothing was copied. Choose another folder.`);
      copies.push({ path, bytes });
    }
  }
  for (const { path, bytes } of copies) await writeAtomically(path, bytes);
  return copies.map(({ path }) => path).sort();
}
