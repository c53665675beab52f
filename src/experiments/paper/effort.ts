import { loadBackend } from '../../fields/training/backend.js';
import type { Ops } from '../../fields/training/ops.js';
import { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import type { Training } from '../../pipeline/learn/snapshots/models.js';
import type { Reporter } from '../../pipeline/reporter.js';
import type { ExperimentOptions } from '../experiment.js';
import { generatedShape, type Specimen } from './specimens.js';

/** How much an experiment does. Every method gets the same training. */
export interface Effort {
  seeds: number[];
  /** Of `generalization`, for each seed. */
  shapes: number;
  vertices: number;
  /** Of `cubature`, for each number of elements and each seed. */
  trials: number;
  training: Training;
}

/** What an experiment works with. */
export interface Bench {
  effort: Effort;
  ops: Ops;
  reporter: Reporter;
}

/** k is the paper's for its simplest body. With more, PCA is all but exact on these trajectories, and nothing is compared. */
const FULL: Training = {
  latent: 'odd-dc',
  latentSize: 2,
  basisSize: 16,
  latentWidths: [32, 32],
  encoderWidths: [32, 32],
  latentSteps: 1000,
  fieldWidths: [64, 64, 96],
  fieldSteps: 120,
};
const QUICK: Training = {
  ...FULL,
  basisSize: 8,
  latentWidths: [8],
  encoderWidths: [8],
  latentSteps: 60,
  fieldWidths: [16, 24],
  fieldSteps: 10,
};

export async function benchFor({ quick, seed, reporter }: ExperimentOptions): Promise<Bench> {
  const effort = quick
    ? { seeds: [seed], shapes: 1, vertices: 150, trials: 4, training: QUICK }
    : { seeds: [seed, seed + 1, seed + 2], shapes: 17, vertices: 400, trials: 100, training: FULL };
  return { effort, ops: (await loadBackend()).ops, reporter };
}

/** One generated shape, and the seed that models of it are trained with. */
export interface Case {
  seed: number;
  shape: number;
  specimen: Specimen;
}

/** Runs `measure` on so many new shapes for each seed, as one stage, and joins what it returns. */
export function overCases<T>(
  { effort, reporter }: Bench,
  stage: string,
  shapes: number,
  measure: (one: Case) => T[] | Promise<T[]>,
): Promise<T[]> {
  return reporter.stage(stage, async (progress) => {
    const found: T[] = [];
    for (const [i, seed] of effort.seeds.entries()) {
      const random = new Random(seed);
      for (const shape of range(shapes)) {
        found.push(...(await measure({ seed, shape, specimen: generatedShape(random, effort.vertices) })));
        progress((i * shapes + shape + 1) / (effort.seeds.length * shapes));
      }
    }
    return found;
  });
}
