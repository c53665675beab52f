import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { LATENT_KINDS } from '../../fields/latent-map.js';
import { readYaml } from '../../formats/yaml.js';
import { LARGEST_LATENT_SIZE, SCHEDULES, STUDY_NAMES } from '../paper/names.js';
import { FEWEST_VERTICES, MESHERS, USUAL_FEM_VERTICES } from '../transfer/trial.js';

/** Version 2 adds batches of experiments. A grid is the same in both. */
const BATCH_VERSION = 2;
/** In `latents`, the map that the run was trained with. */
export const OWN_LATENT = 'own';

/** An axis of the grid: a list, or one value. */
function axis<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z
    .preprocess(
      (value) => (value === undefined || Array.isArray(value) ? value : [value]),
      z.array(item).min(1, 'give at least one value, or remove the key'),
    )
    .transform((values) => [...new Set(values)]);
}

/** A setting of Slurm's. YAML reads some of them, such as 30 for minutes, as numbers. */
function slurmWord(pattern: RegExp, advice: string): z.ZodOptional<z.ZodType<string>> {
  return z
    .preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string(advice).regex(pattern, advice))
    .optional();
}

const SLURM_SCHEMA = z.strictObject({
  partition: slurmWord(/^[\w.+-]+(,[\w.+-]+)*$/, 'give the name of a partition, as `sinfo` lists them'),
  account: slurmWord(/^[\w.@+-]+$/, 'give the name of an account'),
  time: slurmWord(/^(\d+-)?\d+(:\d+){0,2}$/, 'give minutes, or hours:minutes:seconds, such as 0:30:00'),
  memory: slurmWord(/^\d+([KMGT]B?)?$/i, 'give a whole number with M or G, such as 2G'),
  concurrent: z.int().min(1).optional(),
});

const path = z
  .string('give a path; put it in quotes if it looks like a number')
  .min(1)
  .regex(/^\P{Cc}*$/u, 'a path cannot hold a control character; write a backslash as / or outside double quotes');
const PLAIN_COUNT = `give a whole number of ${FEWEST_VERTICES} or more, without quotes and with nothing between its digits`;
const vertexCount = z.int(PLAIN_COUNT).min(FEWEST_VERTICES, PLAIN_COUNT);

const version = z.int().min(1).max(BATCH_VERSION, 'the file is for a newer release; update odd-dc-pipeline').optional();
const seeds = axis(z.int().min(0).max(0xffffffff));

const EXPERIMENTS_SCHEMA = z.strictObject({
  version,
  experiments: axis(z.enum(STUDY_NAMES)),
  seeds: seeds.default([1, 2, 3]),
  meshes: axis(path).default([]),
  latentSizes: axis(z.int().min(1).max(LARGEST_LATENT_SIZE)).optional(),
  schedule: z.enum(SCHEDULES).optional(),
  quick: z.boolean().optional(),
  slurm: SLURM_SCHEMA.default({}),
});

const GRID_SCHEMA = z
  .strictObject({
    version,
    runs: axis(path),
    meshers: axis(z.enum(MESHERS)).optional(),
    vertices: axis(vertexCount).optional(),
    meshes: axis(path).optional(),
    latents: axis(z.enum([OWN_LATENT, ...LATENT_KINDS])).optional(),
    latentSizes: axis(z.int().min(1)).optional(),
    seeds: seeds.default([1]),
    scene: path.optional(),
    femVertices: z
      .int(PLAIN_COUNT)
      .refine((count) => count === 0 || count >= FEWEST_VERTICES, `${PLAIN_COUNT}, or 0 for no full FEM`)
      .default(USUAL_FEM_VERTICES),
    slurm: SLURM_SCHEMA.default({}),
  })
  .refine(({ vertices, meshes }) => vertices ?? meshes, 'give "vertices", "meshes" or both')
  .refine(({ meshers, vertices }) => !meshers || vertices, { path: ['meshers'], error: 'it needs "vertices" too' })
  .refine(({ latents, latentSizes }) => !latentSizes || latents?.some((latent) => latent !== OWN_LATENT), {
    path: ['latentSizes'],
    error: 'it needs "latents" to train, such as odd-dc',
  });

export type SlurmSettings = z.output<typeof SLURM_SCHEMA>;

/** A grid of re-meshing trials, and some of the paper's experiments, as docs/batches.md describes them. Paths are as the file has them. */
export type Grid = z.output<typeof GRID_SCHEMA>;
export type Experiments = z.output<typeof EXPERIMENTS_SCHEMA>;

/** @param path a YAML or JSON file */
export function readBatch(path: string): Promise<Grid | Experiments> {
  // A union of the two would report the faults of both.
  const naming = z.object({ experiments: z.unknown().nonoptional() });
  return readYaml<Grid | Experiments>(path, 'batch file', (value) =>
    naming.safeParse(value).success ? EXPERIMENTS_SCHEMA : GRID_SCHEMA,
  );
}

/** Where a path in a batch file leads. Windows' separators are taken on every system, as a batch may move to a cluster. */
export function locate(batchPath: string, path: string): string {
  return resolve(dirname(batchPath), path.replaceAll('\\', '/'));
}
