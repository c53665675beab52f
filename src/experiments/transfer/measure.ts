import type { Warn } from '../../errors.js';
import type { LatentMap } from '../../fields/latent-map.js';
import { reducedSpaceOf, resample } from '../../fields/model.js';
import { readMesh } from '../../formats/meshes/index.js';
import type { Volume } from '../../geometry/mesh.js';
import { positionsAt, type Motion } from '../../geometry/motion.js';
import { IDENTITY_POSE } from '../../geometry/pose.js';
import { embedPoints, interpolate, type Embedding } from '../../geometry/queries/embedding.js';
import { splitOffPose } from '../../geometry/rigid-fit.js';
import { isFree } from '../../geometry/support.js';
import { dropUnusedVertices } from '../../geometry/surface/compact.js';
import { range, spread } from '../../numerics/statistics.js';
import { difference } from '../../numerics/vector.js';
import { fillMesh } from '../../pipeline/commands/remesh.js';
import { checkPlacement } from '../../pipeline/export/check-placement.js';
import { retrainLatentMap } from '../../pipeline/learn/retrain-latent-map.js';
import { Reporter } from '../../pipeline/reporter.js';
import { loadsFor } from './loads.js';
import { probesOf } from './probes.js';
import { fullSolver, reducedSolver, type Solver } from './solvers.js';
import { strainOf } from './strain.js';
import { openShapedRun, type Measurement, type Response, type ShapedRun, type Trial } from './trial.js';
import { peakMegabytes, Stopwatch } from './usage.js';

export const REPLAYED_FRAMES = 12;
/** A surface is filled with as many vertices as it has, but a box of eight would make no solid to simulate. */
const FEWEST_FILLED = 1000;

export interface Outcome {
  measurement: Measurement;
  volume: Volume;
  /** Of the mesh's vertices, under the first load. */
  displacement: Float64Array;
}

/** Runs a trial. The memory that it reports is the whole process's, so each trial should have its own. */
export async function measure(trial: Trial): Promise<Outcome> {
  const { warn, warnings } = new Reporter();
  const watch = new Stopwatch();
  const run = await openShapedRun(trial.run);
  const loads = await loadsFor(run, trial.scene);
  const { material } = loads[0].scene;
  const latentMap = await latentMapOf(run, trial, watch);
  const volume = await watch.time('meshing', () => volumeOf(run, trial.mesh, warn));
  const probes = probesOf(run);
  const embedding = embedPoints(volume, probes);

  let solve: Solver;
  let reduced: Pick<Measurement, 'latentSize' | 'replayed'> = {};
  if (trial.solver === 'full') solve = await watch.time('setUp', () => fullSolver(volume, material));
  else {
    const motion = await watch.time('resampling', () => resample(run.model, volume.positions));
    const space = reducedSpaceOf({ ...run.model, latentMap });
    reduced = { latentSize: space.latentSize, replayed: replayedAt(motion, embedding) };
    solve = await watch.time('setUp', () => reducedSolver(volume, material, space, motion.shapes, trial.seed));
  }

  const displacements: Float64Array[] = [];
  for (const { scene } of loads) displacements.push(await watch.time('solving', () => solve(scene)));
  const responses = loads.map(({ name, scene }, i): Response => {
    const moved = interpolate(embedding, displacements[i]);
    const evenly = new Float64Array(probes.length / 3).fill(1);
    // A free body's flight would swamp its deformation.
    const probed = isFree(scene.hold) ? splitOffPose(probes, moved, evenly).displacement : moved;
    return { load: name, probed: [...probed], ...strainOf(volume, material, displacements[i]) };
  });
  const size = { vertices: volume.positions.length / 3, tetrahedra: volume.tetrahedra.length / 4 };
  const cost = { seconds: watch.seconds, megabytes: await peakMegabytes() };
  return { measurement: { ...size, ...reduced, responses, ...cost, warnings }, volume, displacement: displacements[0] };
}

async function latentMapOf(run: ShapedRun, { refit, seed }: Trial, watch: Stopwatch): Promise<LatentMap> {
  const own = run.model.latentMap;
  if (!refit) return own;
  const { latent, latentSize = own.linear.rows } = refit;
  return watch.time('training', () => retrainLatentMap(run, { latent, latentSize, seed }));
}

async function volumeOf({ path, model, rest }: ShapedRun, choice: Trial['mesh'], warn: Warn): Promise<Volume> {
  if (!('file' in choice)) return fillMesh({ surface: rest }, choice, path, warn);
  const mesh = await readMesh(choice.file);
  checkPlacement(model.field, rest, mesh.surface, choice.file, warn);
  if (!mesh.volume) {
    const vertices = Math.max(FEWEST_FILLED, mesh.surface.positions.length / 3);
    return fillMesh(mesh, { vertices }, choice.file, warn);
  }
  const { positions, cells } = dropUnusedVertices(mesh.volume.positions, mesh.volume.tetrahedra);
  return { positions, tetrahedra: cells };
}

/** Without the rigid motion, which every mesh interpolates exactly. */
function replayedAt(motion: Motion, embedding: Embedding): number[] {
  const frames = spread(motion.frames, REPLAYED_FRAMES).map((frame) => ({ ...frame, pose: IDENTITY_POSE }));
  return range(frames.length).flatMap((frame) => [
    ...interpolate(embedding, difference(positionsAt({ ...motion, frames }, frame), motion.rest)),
  ]);
}
