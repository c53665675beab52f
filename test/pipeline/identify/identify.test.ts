import { beforeAll, describe, expect, it } from 'vitest';
import { LinearBody } from '../../../src/fem/linear-body.js';
import { heldPoints, isFree } from '../../../src/geometry/support.js';
import { sum } from '../../../src/numerics/statistics.js';
import { distance } from '../../../src/numerics/vec3.js';
import { identify, type IdentifyInput } from '../../../src/pipeline/identify/index.js';
import type { Physics } from '../../../src/pipeline/identify/physics.js';
import { WorkerPool } from '../../../src/pipeline/workers/pool.js';
import { lookAt } from '../../../src/vision/camera.js';
import { gridVolume } from '../../fem/bar.js';
import { FRAME_SECONDS, observe, simulate, type Shoot } from './clips.js';

const PICTURE = { width: 640, height: 480 };
const below = (normal, level) => ({ boxes: [], balls: [], planes: [{ point: normal.map((x) => level * x), normal }] });
/** A force that grows from nothing, and is let go at its largest. */
const pluck = (at, newtons, from, until) => ({
  ...{ at, radius: 0.012, from, until },
  path: [
    { time: from, newtons: [0, 0, 0] },
    { time: until, newtons },
  ],
});

/** A block that narrows toward its top. */
function tower(cells) {
  const { positions, tetrahedra } = gridVolume(cells, [0.04, 0.12, 0.05]);
  const middle = [0.02, 0, 0.025];
  const narrowed = (x, i) => (x - middle[i % 3]) * (1 - 2.5 * positions[i - (i % 3) + 1]);
  return { positions: positions.map((x, i) => (i % 3 === 1 ? x : narrowed(x, i))), tetrahedra };
}

const STANDING: Shoot = {
  volume: tower([4, 12, 4]),
  coarse: tower([3, 8, 3]),
  material: { young: 3e4, poisson: 0.4, density: 1000 },
  scene: {
    hold: below([0, 1, 0], 0.001),
    damping: { mass: 0, stiffness: 0.005 },
    forces: [pluck([-0.015, 0.1, 0], [0.3, 0, 0], 0.2, 0.6)],
  },
  camera: lookAt(PICTURE, 700, [-0.1, 0.16, 0.3], [0, 0.06, 0]),
  frames: 54,
};

const CLAMPED: Shoot = {
  volume: gridVolume([18, 3, 4], [0.18, 0.02, 0.04]),
  coarse: gridVolume([12, 2, 3], [0.18, 0.02, 0.04]),
  material: { young: 6e5, poisson: 0.4, density: 1000 },
  scene: {
    hold: below([1, 0, 0], 0.035),
    damping: { mass: 0, stiffness: 0.003 },
    forces: [pluck([0.15, 0.02, 0.02], [0, -0.6, 0], 0.2, 0.6)],
  },
  camera: lookAt(PICTURE, 700, [0.14, 0.12, 0.32], [0.09, 0.01, 0.02]),
  frames: 54,
};

async function identified(input: IdentifyInput, pool = new WorkerPool(1)) {
  const warnings: string[] = [];
  const physics = await identify(
    input,
    pool,
    () => undefined,
    (warning) => warnings.push(warning),
  );
  return { physics, warnings };
}

/** The vertices that both supports hold, as a share of those that either does. */
function overlap({ volume, scene }: Shoot, { support }: Physics) {
  const [found, truth] = [support, scene.hold!].map((each) => heldPoints(each, volume.positions));
  return sum(found.map((held, i) => held & truth[i])) / sum(found.map((held, i) => held | truth[i]));
}

function lowestFrequency({ volume, material, scene }: Shoot) {
  const body = new LinearBody(volume, material);
  body.hold(scene.hold!);
  return body.modesOf(body.inertialLoads(2)).frequencies[0];
}

const slowly = {
  ...STANDING,
  frames: 36,
  material: { ...STANDING.material, young: 3e6 },
  scene: {
    ...STANDING.scene,
    forces: [
      {
        at: [-0.015, 0.1, 0],
        radius: 0.012,
        from: 0.2,
        until: 1.1,
        path: [
          { time: 0.2, newtons: [0, 0, 0] },
          { time: 0.65, newtons: [30, 0, 0] },
          { time: 1.1, newtons: [0, 0, 0] },
        ],
      },
    ],
  },
};
it.each([
  ['standing', STANDING],
  ['clamped', CLAMPED],
  ['slow', slowly],
])('%s', async (_, shoot) => {
  const cpu = () => process.cpuUsage().user / 1e6;
  const t0 = cpu();
  const motion = simulate(shoot);
  const t1 = cpu();
  const input = observe(shoot, motion);
  const t2 = cpu();
  const { physics: p, warnings } = await identified(input);
  console.log(
    _,
    JSON.stringify({
      cpu: [t1 - t0, t2 - t1, cpu() - t2],
      tracks: input.tracks.length,
      most: Math.max(...motion.map((u) => Math.max(...u.map(Math.abs)))),
      warnings,
      kind: p.kind,
      support: p.support,
      overlap: overlap(shoot, p),
      w: lowestFrequency(shoot),
      swing: [p.swing?.frequency, p.swing?.damping],
      settled: p.settled,
      grips: p.grips,
      material: { ...p.material, variation: p.material.variation?.logs.map((x) => +x.toFixed(2)) },
      explained: !!p.explained,
    }),
  );
});
