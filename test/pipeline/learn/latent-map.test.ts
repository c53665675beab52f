import { expect, it } from 'vitest';
import { LoadSolver } from '../../../src/fem/load-solver.js';
import { cubatureTask } from '../../../src/pipeline/learn/cubature.js';
import { trainLatentMap } from '../../../src/pipeline/learn/latent-map.js';
import { validationError } from '../../../src/pipeline/learn/validation.js';
import { createField, withOutputMatrix, outputMatrix } from '../../../src/fields/basis-field.js';
import { Random } from '../../../src/numerics/random.js';
import { randomMatrix } from '../../checks.js';
import { bar } from '../../fem/bar.js';

async function trained(choice, poked = true) {
  const [{ body }, random] = [bar([6, 2, 2]), new Random(1)];
  const support = { boxes: [{ min: [-1, -1, -1], max: [0, 1, 1] }], balls: [] };
  const blank = createField(body.volume.positions, body.spacing, support, [8], 6, random);
  const { rows, columns } = outputMatrix(blank);
  const field = withOutputMatrix(blank, randomMatrix(random, rows, columns, 0.002));
  const rule = (await cubatureTask.prepare(undefined))({ field, solid: body, seed: 1 });
  const validator = {
    solid: body,
    validation: poked ? new LoadSolver(body, support, random).testLoads() : { pokes: [] },
    cubature: async () => rule,
  };
  const coordinates = { values: randomMatrix(random, 30, 6), amplitudes: new Float64Array(6).fill(1) };
  const settings = { ...choice, latentWidths: [8], latentSteps: 50 };
  const fit = await trainLatentMap(field, coordinates, validator, settings, random, () => undefined);
  return { ...fit, field, validator };
}

it('tries no k under 7r/8 unless it is asked to', async () => {
  const { trials } = await trained({ latent: 'odd-dc' });
  expect(trials.slice(0, 2).map(({ latentSize }) => latentSize)).toEqual([6, 5]);
});

it('halves k where there are no pokes to learn from', async () => {
  const { latentMap } = await trained({ latent: 'odd-dc' }, false);
  expect(latentMap.linear.rows).toBe(3);
});

it('auto tries three kinds of map, and keeps the one that simulates held-out pokes best', async () => {
  const { latentMap, trials, field, validator } = await trained({ latent: 'auto', latentSize: 3 });
  const [, ...tried] = trials;
  expect(tried.map(({ latent }) => latent)).toEqual(['linear', 'odd-dc', 'odd-even']);
  expect(new Set(tried.map(({ error }) => error)).size).toBe(3);
  expect(await validationError({ field, latentMap }, validator)).toBe(Math.min(...tried.map(({ error }) => error)));
});
