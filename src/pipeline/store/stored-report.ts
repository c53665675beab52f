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

const vector = z.tuple([z.number(), z.number(), z.number()]);

const prediction = z.object({ startFrame: z.int(), error: z.number().nullable(), standingStill: z.number() });

const twin = z.object({
  // JSON has null for a number that is not finite.
  error: z.number().nullable(),
  pokes: z.number(),
  material: z.object({ young: z.number(), poisson: z.number(), density: z.number() }),
  damping: z.object({ mass: z.number(), stiffness: z.number() }),
  vibration: z.object({ hertz: z.number() }).nullable(),
  note: z.string(),
});

const physics = z.object({
  support: z.enum(['stand', 'clamp', 'still part', 'given', 'table', 'none']),
  contacts: z.array(z.object({ from: z.number(), until: z.number(), newtons: vector })),
  youngRange: z.tuple([z.number(), z.number()]),
  settled: z.object({ stiffness: z.boolean(), damping: z.boolean(), variation: z.boolean(), poisson: z.boolean() }),
});

/** The parts of report.json that are read back. Not every command that makes a run writes them all. */
const REPORT = z.object({
  format: z.string().optional(),
  video: z.object({ path: z.string(), firstFrame: z.int(), frameCount: z.int() }).optional(),
  annotations: z.string().nullish(),
  reading: READING_SCHEMA.optional(),
  shape: z.object({ source: z.string() }).optional(),
  pixelError: z.object({ heldOut: pixelError, fitted: pixelError }).optional(),
  // These are only shown, so one that cannot be read must not take the rest with it.
  prediction: prediction.nullish().catch(undefined),
  twin: twin.optional().catch(undefined),
  physics: physics.optional().catch(undefined),
  warnings: z.array(z.string()).default([]),
});
export type StoredReport = z.output<typeof REPORT>;

/** Undefined if the folder has none that can be read: the model can be used without it. */
export function readStoredReport(folder: string): Promise<StoredReport | undefined> {
  return readJson(join(folder, RUN_FILES.report), 'report', REPORT).catch(unlessBadInput);
}
