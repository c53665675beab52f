import { basename, join, parse, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { isFolder } from './run-folder.js';
import { readStoredReport } from './stored-report.js';

/** Where a video's run goes without `--out`. Two videos may share that name, and one must not replace the other's run. */
export async function usualRunFolder(video: string): Promise<string> {
  const folder = join('runs', (await isFolder(video)) ? basename(resolve(video)) : parse(video).name);
  const earlier = (await readStoredReport(folder))?.video?.path;
  if (earlier === undefined || resolve(earlier) === resolve(video)) return folder;
  throw new InputError(
    `${folder} holds the run of another video, ${earlier}. Choose another folder with --out, or name this one to replace it.`,
  );
}
