import { beforeAll, describe, expect, it } from 'vitest';
import { LinearBody } from '../../../src/fem/linear-body.js';
import { heldPoints, isFree } from '../../../src/geometry/support.js';
import { sum } from '../../../src/numerics/statistics.js';
import { distance } from '../../../src/numerics/vec3.js';
import { identify, type IdentifyInput } from '../../../src/pipeline/identify/index.js';
import { NOTHING_SETTLED, type Physics } from '../../../src/pipeline/identify/physics.js';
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

/** The tower, a hundred times as stiff, pushed and let back so slowly that it never swings. */
const SLOW: Shoot = {
  ...STANDING,
  frames: 36,
  material: { ...STANDING.material, young: 3e6 },
  scene: {
    ...STANDING.scene,
    forces: [
      {
        ...{ at: [-0.015, 0.1, 0], radius: 0.012, from: 0.2, until: 1.1 },
        path: [
          { time: 0.2, newtons: [0, 0, 0] },
          { time: 0.65, newtons: [30, 0, 0] },
          { time: 1.1, newtons: [0, 0, 0] },
        ],
      },
    ],
  },
};

describe.each([
  { name: 'that stands', shoot: STANDING, leastOverlap: 0.95, frequencyError: 0.005, dampingError: 0.06, miss: 0.02 },
  { name: 'in a clamp', shoot: CLAMPED, leastOverlap: 0.93, frequencyError: 0.016, dampingError: 0.14, miss: 0.045 },
])('a plucked body $name', ({ shoot, leastOverlap, frequencyError, dampingError, miss }) => {
  let physics: Physics;
  let warnings: string[];
  beforeAll(async () => void ({ physics, warnings } = await identified(observe(shoot, simulate(shoot)))));

  it('is held where it was', () => {
    expect(warnings).toEqual([]);
    expect(overlap(shoot, physics)).toBeGreaterThan(leastOverlap);
  });

  it('swings and comes to rest as its material does', () => {
    expect(physics.settled).toMatchObject({ stiffness: true, damping: true });
    expect(Math.abs(physics.swing!.frequency / lowestFrequency(shoot) - 1)).toBeLessThan(frequencyError);
    expect(Math.abs(physics.swing!.damping / shoot.scene.damping!.stiffness - 1)).toBeLessThan(dampingError);
  });

  it('is touched once, where and when it was', () => {
    const [force] = shoot.scene.forces!;
    expect(physics.grips).toHaveLength(1);
    expect(distance(physics.grips[0].at, force.at)).toBeLessThan(miss);
    expect(Math.abs(physics.grips[0].from - force.from)).toBeLessThan(2.5 * FRAME_SECONDS);
    expect(Math.abs(physics.grips[0].until - force.until)).toBeLessThan(1.5 * FRAME_SECONDS);
  });
});

it('finds the swing of a body that is damped too much to ring', async () => {
  const shoot = { ...STANDING, scene: { ...STANDING.scene, damping: { mass: 0, stiffness: 0.035 } } };
  const { physics } = await identified(observe(shoot, simulate(shoot)));
  expect(physics.grips).toHaveLength(1);
  expect(Math.abs(physics.swing!.frequency / lowestFrequency(shoot) - 1)).toBeLessThan(0.03);
  expect(Math.abs(physics.swing!.damping / 0.035 - 1)).toBeLessThan(0.1);
});

describe('a body that is only pushed slowly', () => {
  let input: IdentifyInput;
  beforeAll(() => void (input = observe(SLOW, simulate(SLOW))));

  it('does not settle its stiffness', async () => {
    const { physics } = await identified(input);
    expect(overlap(SLOW, physics)).toBeGreaterThan(0.9);
    expect([physics.settled.stiffness, physics.swing]).toEqual([false, undefined]);
  });

  it('is free if it lies on a table, where friction may be what keeps a part still', async () => {
    const { physics } = await identified({ ...input, rest: { ...input.rest, ground: { up: [0, 0, 1], lies: true } } });
    expect([physics.kind, isFree(physics.support)]).toEqual(['none', true]);
  });

  it('is fitted under a given hold that misses the coarse mesh', async () => {
    const given = { boxes: [{ min: [-0.011, 0.005, -0.014], max: [0.011, 0.012, 0.014] }], balls: [] };
    expect(sum(heldPoints(given, SLOW.coarse.positions))).toBe(0);
    const { physics, warnings } = await identified({ ...input, given });
    expect(warnings).toEqual([]);
    expect(physics).toMatchObject({ kind: 'given', support: given, grips: [expect.anything()] });
  });

  it('gets defaults, and a warning with the cause, if the fit fails', async () => {
    const pool = new WorkerPool(1);
    pool.map = () => Promise.reject(new Error('The matrix is singular.'));
    const { physics, warnings } = await identified(input, pool);
    expect(warnings).toEqual([expect.stringMatching(/could not be identified.*The matrix is singular\. Give --hold/)]);
    expect(physics).toMatchObject({ kind: 'still part', material: input.solid.material, settled: NOTHING_SETTLED });
    expect(isFree(physics.support)).toBe(false);
  });
});
