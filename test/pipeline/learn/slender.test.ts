import { expect, it } from 'vitest';
import { bodyOf } from '../../../src/fem/body.js';
import { trainNetworks } from '../../../src/pipeline/learn/index.js';
import { simulateLoads } from '../../../src/pipeline/learn/simulated-loads.js';
import { validationError } from '../../../src/pipeline/learn/validation.js';
import { liftTracks } from '../../../src/pipeline/lift/index.js';
import { liftWeights } from '../../../src/pipeline/lift/weights.js';
import { SETTINGS_SCHEMA } from '../../../src/pipeline/settings.js';
import { WorkerPool } from '../../../src/pipeline/workers/pool.js';
import { lookAt } from '../../../src/vision/camera.js';
import { gridVolume } from '../../fem/bar.js';
import { observe, simulate } from '../identify/clips.js';

/** A head 3 cm wide on a stem of 3 mm. */
function flower(cells) {
  const { positions, tetrahedra } = gridVolume(cells, [0.03, 0.12, 0.03]);
  const width = (height) => 0.1 + 0.9 * Math.min(1, Math.max(0, (height - 0.07) / 0.02));
  return {
    positions: positions.map((x, i) => (i % 3 === 1 ? x : (x - 0.015) * width(positions[i - (i % 3) + 1]))),
    tetrahedra,
  };
}

it('does not lock a thin stem under a heavy head', async () => {
  const support = { boxes: [{ min: [-1, -1, -1], max: [1, 0.006, 1] }], balls: [] };
  const shoot = {
    volume: flower([4, 60, 4]),
    coarse: flower([2, 12, 2]),
    material: { young: 2e7, poisson: 0.4, density: 1000 },
    scene: { hold: support, forces: [{ at: [0, 0.11, 0], radius: 0.02, newtons: [0.01, 0, 0] }] },
    camera: lookAt({ width: 640, height: 480 }, 700, [0.03, 0.1, 0.3], [0, 0.06, 0]),
    frames: 8,
  };
  const { rest, coarse, views, tracks } = observe(shoot, simulate(shoot));
  const solid = { volume: shoot.volume, material: shoot.material };
  const [pool, ignore] = [new WorkerPool(1), () => undefined];
  const weights = liftWeights(tracks, rest, bodyOf(solid), 1);
  const lift = await liftTracks({ solid, support, views, coarse, weights, rest }, pool, ignore, ignore);
  const settings = SETTINGS_SCHEMA.parse({
    fieldWidths: [32, 32, 48],
    fieldSteps: 60,
    basisSize: 24,
    latentSteps: 200,
    jointSteps: 20,
  });
  const loads = await simulateLoads(solid, lift, { pokes: 16, touched: [] }, 1, pool, ignore);
  const uncached = { run: async (_stage, _sources, work) => work(ignore), start: (_stage, _sources, begin) => begin() };
  const { networks, cubature } = await trainNetworks(solid, lift, loads, settings, uncached, pool);
  const error = await validationError(networks, {
    solid,
    validation: loads.validation,
    cubature: async () => cubature,
  });
  expect(error).toBeLessThan(0.32);
});
