import { z } from 'zod';
import { InputError } from '../../errors.js';
import { LATENT_KINDS } from '../../fields/latent-map.js';
import type { Surface, Volume } from '../../geometry/mesh.js';
import type { Mesher } from '../../pipeline/commands/remesh.js';
import { openRun, type StoredRun } from '../../pipeline/store/run-folder.js';

export const MESHERS = ['lattice', 'tetgen'] as const satisfies Mesher[];

/** The size of the mesh on which full FEM is the reference, and of the largest on which it is solved at all. */
export const USUAL_FEM_VERTICES = 12_000;
/** Of any mesh that is made for a trial. */
export const FEWEST_VERTICES = 100;

export const TRIAL_SCHEMA = z.object({
  run: z.string(),
  mesh: z.union([z.object({ file: z.string() }), z.object({ mesher: z.enum(MESHERS), vertices: z.number() })]),
  solver: z.enum(['reduced', 'full']),
  /** A latent map to train in place of the run's own. */
  refit: z.object({ latent: z.enum(LATENT_KINDS), latentSize: z.number().optional() }).optional(),
  /** A scene file, in place of the usual pokes. */
  scene: z.string().optional(),
  seed: z.number(),
});

/** One solver on one mesh of a run's object. */
export type Trial = z.output<typeof TRIAL_SCHEMA>;

const RESPONSE_SCHEMA = z.object({
  load: z.string(),
  /** The displacement: x, y, z at each probe. */
  probed: z.array(z.number()),
  /** Joules. */
  energy: z.number(),
  /** As a share of the rest volume. */
  volumeChange: z.number(),
  inverted: z.number(),
});

/** The shape that a mesh takes under one load. */
export type Response = z.output<typeof RESPONSE_SCHEMA>;

export const MEASUREMENT_SCHEMA = z.object({
  vertices: z.number(),
  tetrahedra: z.number(),
  /** Only for the reduced solver, as is `replayed`: the run's own motion at each probe, in some of its frames. */
  latentSize: z.number().optional(),
  replayed: z.array(z.number()).optional(),
  responses: z.array(RESPONSE_SCHEMA),
  /** Processor time, by stage. */
  seconds: z.record(z.string(), z.number()),
  megabytes: z.number(),
  warnings: z.array(z.string()),
});

export type Measurement = z.output<typeof MEASUREMENT_SCHEMA>;

/** A run with the shape from which other meshes are made. */
export type ShapedRun = StoredRun & { rest: Surface; volume: Volume };

export async function openShapedRun(path: string): Promise<ShapedRun> {
  const { rest, volume, ...run } = await openRun(path);
  if (rest && volume) return { ...run, rest, volume };
  throw new InputError(`${path} is a model without its meshes. Give the run folder that holds it.`);
}

/** The trial of full FEM that all others on the run are compared with. */
export function referenceTrial(run: string, vertices: number, scene: string | undefined): Trial {
  return { run, mesh: { mesher: 'lattice', vertices }, solver: 'full', scene, seed: 0 };
}
