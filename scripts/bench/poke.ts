// The processor time of the studio's solver on a run: npm run bench:poke -- runs/duck
// The built code is timed, since tsx names every closure as it is made, which slows the solver.
import { Playground } from '../../dist/fem/reduced/playground.js';
import { reducedSpaceOf } from '../../dist/fields/model.js';
import { twinBodyOf } from '../../dist/fields/twin-body.js';
import { range } from '../../dist/numerics/statistics.js';
import { add, pointAt, scale } from '../../dist/numerics/vec3.js';
import { openRun } from '../../dist/pipeline/store/run-folder.js';
import { STEP_SECONDS } from '../../src/studio/page/worker/protocol.js';

/** The top of the toy is shaken for this many steps, and then left to swing for as many. */
const STEPS = 90;

function timed<T>(work: () => T): { result: T; milliseconds: number } {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return { result, milliseconds: (user + system) / 1000 };
}

const { model, volume } = await openRun(process.argv[2] ?? 'runs/duck');
if (!volume) throw new Error('Give a run folder.');
const space = reducedSpaceOf(model);
const setUp = timed(() => twinBodyOf(model, volume));
console.log(`k = ${space.latentSize}, r = ${space.basisSize}; set-up: ${(setUp.milliseconds / 1000).toFixed(2)} s`);

const points = range(volume.positions.length / 3).map((vertex) => pointAt(volume.positions, vertex));
const top = points.reduce((highest, point) => (point[1] > highest[1] ? point : highest));
for (const held of [true, false]) {
  const conditions = { gravity: !held, floor: true, held, stiffness: 1, damping: 1 };
  const playground = new Playground(setUp.result, model.damping, [0, 1, 0], conditions);
  playground.grab(top);
  const { milliseconds } = timed(() => {
    for (const step of range(2 * STEPS)) {
      if (step === STEPS) playground.release();
      playground.dragTo(add(top, scale([Math.sin(step / 12), held ? 0 : step / STEPS, 0], space.radius / 2)));
      playground.step(STEP_SECONDS);
    }
  });
  console.log(`${held ? 'held' : 'lifted and dropped'}: ${(milliseconds / (2 * STEPS)).toFixed(1)} ms a step`);
}
