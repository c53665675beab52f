import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { z } from 'zod';
import { InputError, unlessBadInput } from '../../errors.js';
import { readJson } from '../../formats/json.js';
import { holdsRun, RUN_FILES, runPaths } from './run-folder.js';

/** The command that writes each format of report.json. */
const COMMANDS: Record<string, string | undefined> = {
  'odd-dc-report': 'run',
  'odd-dc-inference-report': 'infer',
  'odd-dc-training-report': 'train',
};
const ORIGIN = z.object({ format: z.string(), video: z.object({ path: z.string() }).optional() });

/** Where a video's run goes without `--out`. Two videos may share that name, and one must not replace the other's run. */
export async function usualRunFolder(video: string): Promise<string> {
  const isFolder = existsSync(video) && statSync(video).isDirectory();
  const folder = join('runs', isFolder ? basename(resolve(video)) : parse(video).name);
  const earlier = (await originOf(folder))?.video?.path;
  if (earlier === undefined || resolve(earlier) === resolve(video)) return folder;
  throw new InputError(
    `${folder} holds the run of another video, ${earlier}. Choose another folder with --out, or name this one to replace it.`,
  );
}

/** A command may be repeated into its own folder, but does not replace another command's model. */
export async function checkSameCommand(folder: string, command: 'run' | 'infer' | 'train'): Promise<void> {
  const earlier = COMMANDS[(await originOf(folder))?.format ?? ''];
  if (earlier === undefined || earlier === command) return;
  throw new InputError(
    `${folder} holds a model from \`pipeline ${earlier}\`, which \`${command}\` would replace. Choose another --out, or delete that folder.`,
  );
}

/** A run's files belong together, so an export does not take the place of one, though both are ours. */
export function checkNotRunFile(path: string, overwrite: boolean = false): void {
  if (overwrite || !Object.values<string>(RUN_FILES).includes(basename(path)) || !holdsRun(dirname(path))) return;
  throw new InputError(`${path} is one of a run's own files. Choose another name, or pass --overwrite to replace it.`);
}

function originOf(folder: string): Promise<z.output<typeof ORIGIN> | undefined> {
  return readJson(runPaths(folder).report, 'report', ORIGIN).catch(unlessBadInput);
}
