import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { accuracyOf, simulationError } from '../../../src/experiments/transfer/compare.js';
import { loadsFor } from '../../../src/experiments/transfer/loads.js';
import { measure } from '../../../src/experiments/transfer/measure.js';
import { fullSolver } from '../../../src/experiments/transfer/solvers.js';
import { strainOf } from '../../../src/experiments/transfer/strain.js';
import { openShapedRun, type Trial } from '../../../src/experiments/transfer/trial.js';
import { ElasticBody } from '../../../src/fem/body.js';
import { createLatentMap } from '../../../src/fields/latent-map.js';
import { NO_SUPPORT } from '../../../src/geometry/support.js';
import { fromRows, transpose } from '../../../src/numerics/matrix.js';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { norm } from '../../../src/numerics/vector.js';
import { gridVolume, RUBBER } from '../../fem/bar.js';
import { BASIS_SIZE, randomModel } from '../../fields/networks.js';
import { scratchFolder } from '../../formats/scratch.js';
import { writeTinyRun } from '../tiny-run.js';

describe("a mesh's strain", () => {
  // More elements than are taken at once.
  const volume = gridVolume([23, 23, 23], [1, 2, 3]);
  const stretched = (factor: number) => volume.positions.map((x, i) => (i % 3 === 0 ? (factor - 1) * x : 0));

  it('has the volume change of a stretch, and the energy that FEM gives it', () => {
    const u = stretched(1.2);
    const { energy, volumeChange, inverted } = strainOf(volume, RUBBER, u);
    expect(volumeChange).toBeCloseTo(0.2, 9);
    expect(inverted).toBe(0);
    expect(energy / new ElasticBody(volume, RUBBER).energy(u, new Float64Array(u.length))).toBeCloseTo(1, 9);
  });

  it('has the energy that FEM gives it where the stiffness varies, and the same volume change', () => {
    const centers = [0, 3].map((z) => [0, 0, z]);
    const material = { ...RUBBER, variation: { centers, width: 1, logs: [0, 2] } };
    const u = stretched(1.2);
    const { energy, volumeChange } = strainOf(volume, material, u);
    expect(volumeChange).toBeCloseTo(0.2, 9);
    expect(energy / new ElasticBody(volume, material).energy(u, new Float64Array(u.length))).toBeCloseTo(1, 9);
  });

  it('counts every element of a mirror image as inverted', () => {
    expect(strainOf(volume, RUBBER, stretched(-1)).inverted).toBe(volume.tetrahedra.length / 4);
  });
});

describe('a trial', () => {
  const on = (run: string, vertices: number): Trial => ({
    run,
    mesh: { mesher: 'lattice', vertices },
    solver: 'reduced',
    seed: 1,
  });

  it("goes through each mesh's own interpolation and loads, so that a finer mesh is nearer to the finest", async () => {
    const run = await writeTinyRun(scratchFolder());
    const measured = async (vertices: number) => (await measure(on(run, vertices))).measurement;
    const finest = await measured(5000);
    const coarse = accuracyOf(await measured(120), finest, undefined);
    const fine = accuracyOf(await measured(1500), finest, undefined);
    for (const key of ['replayError', 'simulationError']) {
      expect(fine[key]).toBeGreaterThan(1e-4);
      expect(fine[key]).toBeLessThan(0.6 * Number(coarse[key]));
    }
  });

  it("matches full FEM when the basis holds FEM's answers, and not when it is random", async () => {
    const random = await openShapedRun(await writeTinyRun(scratchFolder()));
    const { model, volume } = random;
    const solve = fullSolver(volume, model.material);
    const answers = (await loadsFor(random, undefined)).map(({ scene }) => solve(scene));
    const values = transpose(fromRows(range(BASIS_SIZE).map((i) => answers[i % 3])));
    const { center, radius, support } = model.field;
    const exact = await writeTinyRun(scratchFolder(), {
      ...model,
      field: { center, radius, support, volume, values, projection: values },
      latentMap: createLatentMap('linear', 3, BASIS_SIZE, [], new Random(1)),
    });
    const measured = async (run: string, solver: Trial['solver']) =>
      (await measure({ run, mesh: { file: join(run, 'volume.msh') }, solver, seed: 1 })).measurement;
    const full = await measured(exact, 'full');
    expect(simulationError(await measured(exact, 'reduced'), full)).toBeLessThan(0.02);
    expect(simulationError(await measured(random.path, 'reduced'), full)).toBeGreaterThan(0.5);
  });

  it("leaves out a free body's flight", async () => {
    const model = randomModel(new Random(1));
    const run = await writeTinyRun(scratchFolder(), { ...model, field: { ...model.field, support: NO_SUPPORT } });
    const { measurement, displacement } = await measure({ ...on(run, 200), solver: 'full' });
    const meanX = (u: ArrayLike<number>) => range(u.length / 3).reduce((sum, i) => sum + u[3 * i], 0) / (u.length / 3);
    const { probed } = measurement.responses[0];
    expect(meanX(displacement)).toBeGreaterThan(1e-3);
    expect(meanX(probed)).toBeCloseTo(0, 9);
    expect(norm(probed)).toBeGreaterThan(1e-3);
  });
});
