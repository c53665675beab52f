import { createReadStream } from 'node:fs';
import { lstat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { z } from 'zod';
import { InputError, unlessBadInput } from '../errors.js';
import { readJson } from '../formats/json.js';
import { summarizeFit } from '../pipeline/assess/headline.js';
import { READING_SCHEMA } from '../pipeline/commands/run-options.js';
import { readFrameRecords } from '../pipeline/report/frame-records.js';
import { REPORT_POLICY } from '../pipeline/report/page/document.js';
import { viewerModelOf } from '../pipeline/report/page/viewer-model.js';
import { openRun, RUN_FILES, runPaths } from '../pipeline/store/run-folder.js';
import type { Outcome, Result } from './api.js';
import { Refusal, type Answer } from './http.js';

const pixelError = z
  .object({
    observations: z.number(),
    mean: z.number(),
    median: z.number(),
    percentile95: z.number(),
    standingStill: z.number(),
  })
  .nullable();

/** The parts of report.json that the studio uses. Not every command that makes a run writes them all. */
const REPORT = z.object({
  video: z.object({ path: z.string(), firstFrame: z.int(), frameCount: z.int() }).optional(),
  annotations: z.string().nullish(),
  reading: READING_SCHEMA.optional(),
  shape: z.object({ source: z.string() }).optional(),
  pixelError: z.object({ heldOut: pixelError, fitted: pixelError }).optional(),
  warnings: z.array(z.string()).default([]),
});
export type StoredReport = z.output<typeof REPORT>;

/** A report may have come from anyone, so it runs as a stranger to the studio's page. */
const REPORT_HEADERS = {
  'Content-Security-Policy': `sandbox allow-scripts allow-downloads; ${REPORT_POLICY}; script-src 'unsafe-inline' 'wasm-unsafe-eval'; frame-ancestors 'none'`,
};

/** Undefined if the folder has none that can be read: the model can be shown without it. */
export function readStoredReport(folder: string): Promise<StoredReport | undefined> {
  return readJson(runPaths(folder).report, 'report', REPORT).catch(unlessBadInput);
}

export async function outcomeOf(folder: string): Promise<Outcome | undefined> {
  const model = await lstat(runPaths(folder).model).catch(() => undefined);
  if (!model) return undefined;
  const { pixelError, warnings = [] } = (await readStoredReport(folder)) ?? {};
  const files: string[] = [];
  for (const name of Object.values(RUN_FILES)) if (await isPlainFile(join(folder, name))) files.push(name);
  return {
    stamp: String(model.mtimeMs),
    verdict: pixelError && summarizeFit({ pixelError, warnings }),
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
