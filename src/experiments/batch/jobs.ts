import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '../../errors.js';
import { digestOfFiles } from '../../formats/digest.js';
import { checkInput } from '../../formats/files.js';
import { partnerOf } from '../../formats/meshes/tetgen.js';
import { runPaths } from '../../pipeline/store/run-folder.js';
import { readSceneFor } from '../transfer/loads.js';
import { openShapedRun, referenceTrial, type Trial } from '../transfer/trial.js';
import { locate, OWN_LATENT, type Batch } from './file.js';

export interface Job {
  /** A digest of all that decides the result, so that a finished job is known again, and a changed input is noticed. */
  id: string;
  trial: Trial;
  /** Its place in the grid, in the batch file's own words. */
  place: {
    run: string;
    mesh: string;
    askedVertices: number | null;
    latent: string;
    latentSize: number | null;
    seed: number | null;
  };
}

/** More is taken to be a slip. */
const MOST_JOBS = 20_000;
const ID_LENGTH = 16;
/** Another release may compute other figures. */
const { version: RELEASE } = createRequire(import.meta.url)('../../../package.json') as { version: string };

/** A job for each point of the grid and, before them, one of full FEM for each run. Checks the files that they name. */
export async function jobsOf(batch: Batch, path: string): Promise<Job[]> {
  const { runs, seeds, femVertices } = batch;
  const meshes = await meshesOf(batch, path);
  const refits = refitsOf(batch);
  const count = runs.length * meshes.length * refits.length * seeds.length;
  if (count > MOST_JOBS) {
    throw new InputError(`The batch file ${path} makes ${count} jobs, and the limit is ${MOST_JOBS}. Split it.`);
  }
  const scene = batch.scene === undefined ? undefined : locate(path, batch.scene);
  const jobs: Job[] = [];
  for (const name of runs) {
    const run = locate(path, name);
    const { inputs, ownSize } = await inspectRun(path, run, scene);
    const add = (trial: Trial, meshDigest: string, place: Omit<Job['place'], 'run'>): void => {
      const id = digestOfJson([RELEASE, inputs, meshDigest, trial.solver, trial.refit, trial.seed]).slice(0, ID_LENGTH);
      jobs.push({ id, trial, place: { run: name, ...place } });
    };
    if (femVertices > 0) {
      const place = { mesh: 'lattice', askedVertices: femVertices, latent: 'full FEM', latentSize: null, seed: null };
      add(referenceTrial(run, femVertices, scene), digestOfJson(femVertices), place);
    }
    for (const refit of refits) {
      const map = { latent: refit?.latent ?? OWN_LATENT, latentSize: refit?.latentSize ?? ownSize };
      for (const { mesh, digest, place } of meshes) {
        for (const seed of seeds)
          add({ run, mesh, solver: 'reduced', refit, scene, seed }, digest, { ...place, ...map, seed });
      }
    }
  }
  return jobs;
}

export function describeJob({ place: { run, mesh, askedVertices, latent, latentSize, seed } }: Job): string {
  const words = [[run], [mesh, askedVertices], [latent, latentSize], seed === null ? [] : ['seed', seed]];
  return words.flatMap((phrase) => phrase.filter((word) => word !== null).join(' ') || []).join(', ');
}

interface GridMesh {
  mesh: Trial['mesh'];
  digest: string;
  place: Pick<Job['place'], 'mesh' | 'askedVertices'>;
}

async function meshesOf(
  { meshers = ['lattice'], vertices = [], meshes = [] }: Batch,
  path: string,
): Promise<GridMesh[]> {
  const all: GridMesh[] = meshers.flatMap((mesher) =>
    vertices.map((count) => ({
      mesh: { mesher, vertices: count },
      digest: digestOfJson([mesher, count]),
      place: { mesh: mesher, askedVertices: count },
    })),
  );
  for (const name of meshes) {
    const file = locate(path, name);
    await named(path, 'meshes', () => checkInput(file, 'mesh'));
    const digest = await digestOfPresent(/\.(node|ele)$/i.test(file) ? [file, partnerOf(file)] : [file]);
    all.push({ mesh: { file }, digest, place: { mesh: name, askedVertices: null } });
  }
  return all;
}

function refitsOf({ latents = [OWN_LATENT], latentSizes }: Batch): Trial['refit'][] {
  return latents.flatMap((latent): Trial['refit'][] =>
    latent === OWN_LATENT ? [undefined] : (latentSizes ?? [undefined]).map((latentSize) => ({ latent, latentSize })),
  );
}

async function inspectRun(
  batchFile: string,
  path: string,
  scene: string | undefined,
): Promise<{ inputs: string; ownSize: number }> {
  const run = await named(batchFile, 'runs', () => openShapedRun(path));
  const { model, snapshots, rest, volume } = runPaths(path);
  // The scene as read includes its colliders' meshes.
  const loads = scene === undefined ? undefined : await named(batchFile, 'scene', () => readSceneFor(run, scene));
  const inputs = digestOfJson([await digestOfPresent([model, snapshots, rest, volume]), loads]);
  return { inputs, ownSize: run.model.latentMap.linear.rows };
}

async function named<T>(path: string, key: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${path}, "${key}": ${error.message} Paths start at the batch file's folder.`, {
      cause: error,
    });
  }
}

/** Ids name the results in batch folders, so the text that is hashed is part of their format. */
function digestOfJson(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** A missing file counts as empty: the job that needs it will say so. */
async function digestOfPresent(paths: string[]): Promise<string> {
  return (await digestOfFiles(paths.filter(existsSync))).toString('hex');
}
