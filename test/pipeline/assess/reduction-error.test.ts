import { describe, expect, it } from 'vitest';
import { ElasticBody } from '../../../src/fem/body.js';
import { LoadSolver } from '../../../src/fem/load-solver.js';
import { reduceWithRule } from '../../../src/fem/reduced/body.js';
import { reducedSpaceOf } from '../../../src/fields/model.js';
import { Random } from '../../../src/numerics/random.js';
import { reductionError } from '../../../src/pipeline/assess/reduction-error.js';
import { BAR, halfHeldBar } from '../../fem/reduced/half-held-bar.js';

describe('the reduction error', () => {
  const model = halfHeldBar();
  const body = reduceWithRule(reducedSpaceOf(model), BAR, model.material, model.cubature!);
  const [poke] = new LoadSolver(new ElasticBody(BAR, model.material), model.field.support, new Random(1)).testLoads()
    .pokes;
  const alone = reductionError(body, { pokes: [poke] });

  it('is well below 1 for a poke that both solvers answer', () => expect(alone).toBeLessThan(0.3));

  it.each([
    ['full FEM', { displacement: undefined }],
    ['the model', { newtons: [NaN, 0, 0] }],
  ])('counts a poke that %s fails at as 1', (_, failure) =>
    expect(reductionError(body, { pokes: [poke, { ...poke, ...failure }] })).toBeCloseTo((alone + 1) / 2, 12),
  );
});
