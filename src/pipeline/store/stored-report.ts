import { join } from 'node:path';
import { z } from 'zod';
import { unlessBadInput } from '../../errors.js';
import { readJson } from '../../formats/json.js';
import { RUN_FILES } from '../../formats/run-files.js';
import { READING_SCHEMA } from '../commands/run-options.js';

const pixelError = z
  .object({
    observations: z.number(),
    mean: z.number(),
    median: z.number(),
    percentile95: z.number(),
    standingStill: z.number(),
  })
  .nullable();

/** The parts of report.json that are read back. Not every command that makes a run writes them all. */
const REPORT = z.object({
  format: z.string().optional(),
  video: z.object({ path: z.string(), firstFrame: z.int(), frameCount: z.int() }).optional(),
  annotations: z.string().nullish(),
  reading: READING_SCHEMA.optional(),
  shape: z.object({ source: z.string() }).optional(),
  pixelError: z.object({ heldOut: pixelError, fitted: pixelError }).optional(),
  warnings: z.array(z.string()).default([]),
});
export type StoredReport = z.output<typeof REPORT>;

/** Undefined if the folder has none that can be read: the model can be used without it. */
export function readStoredReport(folder: string): Promise<StoredReport | undefined> {
  return readJson(join(folder, RUN_FILES.report), 'report', REPORT).catch(unlessBadInput);
}
