import { readFile } from 'node:fs/promises';

export type PageAsset = `${'studio' | 'report'}.${'js' | 'css'}` | 'licenses.txt';

/** This file is four folders below the package's root, both as source and when built. */
const FOLDER = new URL('../../../../dist/page/', import.meta.url);

export const NOT_BUILT = 'The browser code has not been built. Run `npm run build`.';

/** A file of the browser bundle; undefined in a clone where that has not been built. */
export async function readPageAsset(name: PageAsset): Promise<string | undefined> {
  return readFile(new URL(name, FOLDER), 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return undefined;
    throw error;
  });
}
