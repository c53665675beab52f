import { InputError } from '../../errors.js';
import { ElasticBody } from '../../fem/body.js';
import { FullSystem } from '../../fem/full-system.js';
import { loadsOf } from '../../fem/loads.js';
import { play } from '../../fem/play.js';
import type { CubatureOptions } from '../../fem/reduced/cubature.js';
import { twinBodyOf } from '../../fields/twin-body.js';
import { simulatedMotion, simulateTwin } from '../../fields/twin-simulation.js';
import { readMesh } from '../../formats/meshes/index.js';
import { readScene } from '../../formats/scene.js';
import { boundsOf, diagonalOf, type Surface } from '../../geometry/mesh.js';
import { MotionRecorder } from '../../geometry/motion.js';
import { embedPoints, interpolate } from '../../geometry/queries/embedding.js';
import { NO_SUPPORT } from '../../geometry/support.js';
import { checkOutput, writeOutput, type MotionOutput, type Written } from '../export/motion-output.js';
import { remeshed, targetMesh, type MeshChoice } from '../export/target-mesh.js';
import { USUAL_DAMPING, USUAL_MATERIAL } from '../identify/defaults.js';
import { warnOfUnits } from '../observe/units.js';
import { Reporter, type RunEvent } from '../reporter.js';
import { isRun, openRun } from '../store/run-folder.js';
import { fillSurface } from './remesh.js';

/** What `simulate` takes: the flags of `pipeline simulate`. */
export interface SimulateOptions extends MeshChoice, MotionOutput {
  /** A run folder or a model file, for a reduced simulation; or a mesh, for full FEM. */
  source: string;
  /** The path of a scene file. */
  scene: string;
  cubature?: CubatureOptions['kind'];
  cubaturePoints?: number;
  seed?: number;
  onEvent?: (event: RunEvent) => void;
}

export interface SimulateResult extends Written {
  solver: 'reduced' | 'full';
  /** For each stage. */
  seconds: Record<string, number>;
}

/** The size of the volume mesh that is made for a surface. */
const USUAL_VERTICES = 3000;
/** As a share of the body's size: below what float32 positions can hold. */
const RECORDING_TOLERANCE = 1e-7;
/** As a share of the body's size: what a file with six decimals loses of a body of a few centimetres. */
const FILE_ROUNDING = 2e-5;

/**
 * Simulates a scene, and writes the motion.
 *
 * @throws InputError for a fault in the scene or the files; an Error if a step does not converge. Nothing is written then.
 * @example
 * await simulate({ source: 'runs/toy', scene: 'poke.json', out: 'poke.glb' });
 */
export async function simulate(options: SimulateOptions): Promise<SimulateResult> {
  const reporter = new Reporter(options.onEvent);
  await checkOutput(options);
  const solver = (await isRun(options.source)) ? 'reduced' : 'full';
  const written = await (solver === 'reduced' ? simulateReduced : simulateFull)(options, reporter);
  return { ...written, solver, seconds: reporter.seconds };
}

async function simulateReduced(options: SimulateOptions, reporter: Reporter): Promise<Written> {
  const run = await openRun(options.source);
  const { model } = run;
  const scene = await readScene(options.scene, { ...model, hold: model.field.support });
  const { mesh, body } = await reporter.stage('set-up', async () => {
    const target = await targetMesh(run, options);
    const volume =
      target.volume ??
      (run.rest && hasSameVertices(target.surface, run.rest) ? run.volume : undefined) ??
      fillSurface(target.surface, USUAL_VERTICES, options.mesh ?? options.source, reporter.warn);
    const choice = { kind: options.cubature, points: options.cubaturePoints, seed: options.seed };
    return { mesh: target, body: twinBodyOf(model, volume, scene, choice, volume === run.volume) };
  });
  const { frames } = await reporter.stage('simulation', (progress) =>
    simulateTwin(body, scene, model.frames, { onFrame: (share) => progress(share) }),
  );
  return reporter.stage('output', () =>
    writeOutput(
      options,
      simulatedMotion(body.space, frames, mesh.surface.positions),
      mesh,
      run.camera,
      scene.colliders,
    ),
  );
}

function hasSameVertices({ positions }: Surface, { positions: others }: Surface): boolean {
  const tolerance = FILE_ROUNDING * diagonalOf(boundsOf(others));
  return positions.length === others.length && positions.every((x, i) => Math.abs(x - others[i]) <= tolerance);
}

async function simulateFull(options: SimulateOptions, reporter: Reporter): Promise<Written> {
  if ((options.mesh ?? options.cubature ?? options.cubaturePoints ?? options.seed) !== undefined) {
    throw new InputError(
      `--mesh, --seed and the cubature flags are for a run, and ${options.source} is not one. Leave them out for full FEM.`,
    );
  }
  const scene = await readScene(options.scene, { material: USUAL_MATERIAL, damping: USUAL_DAMPING, hold: NO_SUPPORT });
  if (scene.start) {
    throw new InputError(
      `The scene's "start" is a filmed frame, and ${options.source} is a mesh, which has none. Give a run, or leave "start" out.`,
    );
  }
  if (scene.bearsWeight)
    throw new InputError(`"bearsWeight" is for a run, and ${options.source} is a mesh. Leave it out for full FEM.`);
  const { mesh, body, system } = await reporter.stage('set-up', async () => {
    const given = remeshed(await readMesh(options.source), options.vertices, options.source, reporter.warn);
    const elastic = new ElasticBody(
      given.volume ?? fillSurface(given.surface, USUAL_VERTICES, options.source, reporter.warn),
      scene.material,
    );
    warnOfUnits(elastic.size, options.source, reporter.warn);
    return {
      mesh: given,
      body: elastic,
      system: new FullSystem(elastic, loadsOf(scene, elastic.volume.positions, elastic.masses)),
    };
  });
  const embedding = mesh.volume ? undefined : embedPoints(body.volume, mesh.surface.positions);
  const recorder = new MotionRecorder(mesh.surface.positions, RECORDING_TOLERANCE * body.size);
  await reporter.stage('simulation', (progress) =>
    play(system, scene, (time, share) => {
      recorder.record(time, embedding ? interpolate(embedding, system.coordinates) : system.coordinates);
      progress(share);
    }),
  );
  return reporter.stage('output', () => writeOutput(options, recorder.motion(), mesh, undefined, scene.colliders));
}
