// The built code is timed, since tsx names every closure as it is made, which slows the solver.
import { ElasticBody } from '../../dist/fem/body.js';
import { FullSystem } from '../../dist/fem/full-system.js';
import { loadsOf } from '../../dist/fem/loads.js';
import { ReducedSystem } from '../../dist/fem/reduced/system.js';
import { Stepper, type System } from '../../dist/fem/stepper.js';
import { reducedSpaceOf } from '../../dist/fields/model.js';
import { twinBodyOf } from '../../dist/fields/twin-body.js';
import { readSurface } from '../../dist/formats/meshes/index.js';
import { readScene } from '../../dist/formats/scene.js';
import { tetrahedralize } from '../../dist/geometry/meshing/tetrahedralize.js';
import { run } from '../../dist/index.js';
import { median, range } from '../../dist/numerics/statistics.js';
import { processorSeconds } from './timing.js';

const STEP = 1 / 120;
/** Half a second: the poke, its release and the first swings. */
const STEPS = 60;
/** Together they take about as long as a few of the full solver's steps. */
const PASSES = 31;
const FULL_VERTICES = 10_000;
const REDUCED_VERTICES = [FULL_VERTICES, 250_000];

/** A step of the poked duck: full FEM against the reduced model. */
export async function benchStep(): Promise<void> {
  const { model } = await run({
    video: 'examples/toy.mp4',
    mesh: 'examples/toy.obj',
    camera: 'examples/toy.camera.json',
    out: 'runs/duck',
  });
  const surface = await readSurface('examples/toy.obj');
  const scene = await readScene('examples/scenes/poke.json', { ...model, hold: model.field.support });
  const space = reducedSpaceOf(model);
  console.log(`  k = ${space.latentSize}, r = ${space.basisSize}; means over ${STEPS} steps of ${STEP.toFixed(4)} s`);
  let full = NaN;
  for (const vertices of REDUCED_VERTICES) {
    const volume = tetrahedralize(surface, { vertices });
    const label = `${volume.positions.length / 3} vertices`;
    const start = performance.now();
    const body = twinBodyOf(model, volume, scene);
    const setUp = (performance.now() - start) / 1000;
    const loads = loadsOf(scene, volume.positions, body.masses);
    if (vertices === FULL_VERTICES) {
      full = timeSteps(new FullSystem(new ElasticBody(volume, scene.material), loads));
      console.log(`  full FEM, ${label}: ${full.toFixed(0)} ms`);
    }
    // The first passes let the compiler warm up, as it has by the end of the full solver's first step.
    const reduced = median(range(PASSES).map(() => timeSteps(new ReducedSystem(body, loads))));
    const details = `${body.cubature.weights.length} cubature points, set up in ${setUp.toFixed(1)} s`;
    console.log(
      `  reduced, ${label}: ${reduced.toFixed(2)} ms, ${(full / reduced).toFixed(0)} times faster than that (${details})`,
    );
  }
}

/** Milliseconds of processor time for a step. */
function timeSteps(system: System): number {
  const stepper = new Stepper(system, 'bdf2');
  return (1000 * processorSeconds(1, () => range(STEPS).forEach(() => stepper.step(STEP)))) / STEPS;
}
