import { createReadStream } from 'node:fs';
import { lstat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { InputError, unlessBadInput } from '../errors.js';
import { summarizeFit } from '../pipeline/assess/headline.js';
import { readFrameRecords } from '../pipeline/report/frame-records.js';
import { REPORT_POLICY } from '../pipeline/report/page/document.js';
import { physicsTables } from '../pipeline/report/page/physics-facts.js';
import { scoresOf } from '../pipeline/report/page/scores.js';
import { viewerModelOf } from '../pipeline/report/page/viewer-model.js';
import { openRun, RUN_FILES, runPaths } from '../pipeline/store/run-folder.js';
import { readStoredReport } from '../pipeline/store/stored-report.js';
import type { Outcome, Result } from './api.js';
import { Refusal, type Answer } from './http.js';

/** A report may have come from anyone, so it runs as a stranger to the studio's page. */
const REPORT_HEADERS = {
  'Content-Security-Policy': `sandbox allow-scripts allow-downloads; ${REPORT_POLICY}; script-src 'unsafe-inline' 'wasm-unsafe-eval'; frame-ancestors 'none'`,
};

export async function outcomeOf(folder: string): Promise<Outcome | undefined> {
  const model = await lstat(runPaths(folder).model).catch(() => undefined);
  if (!model) return undefined;
  const { video, prediction, pixelError, twin, physics, warnings = [] } = (await readStoredReport(folder)) ?? {};
  const files: string[] = [];
  for (const name of Object.values(RUN_FILES)) if (await isPlainFile(join(folder, name))) files.push(name);
  return {
    stamp: String(model.mtimeMs),
    verdict: pixelError && summarizeFit({ prediction, pixelError, warnings }),
    scores:
      prediction === undefined
        ? undefined
        : video && pixelError && twin && scoresOf({ video, prediction, pixelError, twin }),
    physics: physics && twin && physicsTables({ physics, twin }),
    warnings,
    files,
  };
}

export async function resultOf(folder: string): Promise<Result> {
  const { model, rest, volume, camera } = await openRun(folder);
  if (!rest || !volume) throw new InputError(`The run in ${folder} has no mesh to show. Repeat it.`);
  const records = await readFrameRecords(runPaths(folder).frames).catch(unlessBadInput);
  return { toy: viewerModelOf(model, rest, volume, camera), records: records ?? [] };
}

/** One of the run's own files. The name is looked up, never resolved, and a link is not followed. */
export async function runFile(folder: string, name: string): Promise<Answer> {
  const path = join(folder, name);
  if (!Object.values<string>(RUN_FILES).includes(name) || !(await isPlainFile(path)))
    throw new Refusal(404, "That is not one of the run's files.");
  const body = createReadStream(path);
  return extname(name) === '.html'
    ? { type: 'text/html', body, headers: REPORT_HEADERS }
    : { type: 'application/octet-stream', body, headers: { 'Content-Disposition': 'attachment' } };
}

async function isPlainFile(path: string): Promise<boolean> {
  return (await lstat(path).catch(() => undefined))?.isFile() ?? false;
}
