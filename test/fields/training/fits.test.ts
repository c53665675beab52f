import { describe, expect, it } from 'vitest';
import { Minimizer } from '../../../src/fem/minimizer.js';
import { externalWork } from '../../../src/fem/potentials.js';
import { createField, evaluateField } from '../../../src/fields/basis-field.js';
import { expandAbout } from '../../../src/fields/elastic-prior.js';
import { createLatentMap } from '../../../src/fields/latent-map.js';
import { FeatureSpace } from '../../../src/fields/training/feature-space.js';
import { fitField, OutputSolver } from '../../../src/fields/training/fit-field.js';
import { fitLatentMap } from '../../../src/fields/training/fit-latent.js';
import { elasticLoss, projectionLoss } from '../../../src/fields/training/joint-loss.js';
import { principalModes, stiffnessWithMass } from '../../../src/fields/training/modes.js';
import { tetrahedronCenters, tetrahedronVolumes } from '../../../src/geometry/volume.js';
import { solveSymmetricVector } from '../../../src/numerics/decompositions.js';
import {
  fromRows,
  matrixOf,
  reshape,
  times,
  transpose,
  transposedMultiply,
  transposedTimes,
} from '../../../src/numerics/matrix.js';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { expectGradient, randomMatrix, relativeError, slopeAlong } from '../../checks.js';
import { bar } from '../../fem/bar.js';
import { forRandom } from '../../geometry/solids.js';
import { convexPrimitive, randomPoints, viewOf } from '../networks.js';

const { body, held } = bar([12, 3, 3]);
const { positions } = body.volume;
const restStiffness = body.restStiffness();
const loads = range(3).map((axis) =>
  positions.map((_, i) => (i % 3 === axis ? 0.1 * body.masses[Math.floor(i / 3)] : 0)),
);
const responses = loads.map((load) => {
  const u = new Float64Array(positions.length);
  new Minimizer(body, held).minimize([body, externalWork(load)], u, { tolerance: 1e-12, maxIterations: 50 });
  return u;
});
const snapshots = transpose(fromRows(responses));
const { metric: stiffness, springs } = stiffnessWithMass(restStiffness, body.masses, snapshots);
const target = { positions, stiffness, modes: principalModes(snapshots, stiffness.multiply(snapshots), 8).modes };

describe('gradients against finite differences', () => {
  const random = new Random(1);

  it('of the stiffness norm, through the solved last layer', () => {
    const solver = new OutputSolver(
      target,
      Float64Array.from(range(body.vertexCount), () => random.uniform()),
    );
    const hidden = randomMatrix(random, body.vertexCount, 9);
    expectGradient((x) => solver.solve(reshape(x, 9)).loss, hidden.data, solver.solve(hidden).gradient.data, random);
  });

  it("of a shape's energy in the features, and its Hessian at rest", () => {
    const field = createField(positions, body.spacing, { boxes: [], balls: [] }, [6], 1, random);
    const solid = {
      material: body.material,
      positions,
      springs,
      points: tetrahedronCenters(body.volume, range(body.elementCount)),
      volumes: tetrahedronVolumes(body.volume),
    };
    const [space, load] = [new FeatureSpace(field, solid), randomMatrix(random, 1, 21)];
    const at = (shape: Float64Array) => space.evaluate([shape], load)[0];
    const shape = random.normals(21, 0.003);
    expectGradient((x) => at(x).energy, shape, at(shape).gradient, random, 0.01);
    expect(
      relativeError(
        times(space.metric, shape),
        slopeAlong((x) => at(x).gradient, new Float64Array(21), shape, 1e-4),
      ),
    ).toBeLessThan(1e-6);
  });

  const prior = expandAbout(stiffness, snapshots, randomMatrix(random, positions.length, 3), 2);
  const points = randomPoints(random, body.vertexCount);
  const views = range(3).map(() => viewOf(points.map((x) => x + 0.02 * random.normal())));
  it.each([
    ['the elastic prior', (W, Z) => elasticLoss(prior, W, Z)],
    ['the projection loss', (W, Z) => projectionLoss(views, points, W, Z)],
  ])('of %s', (_, loss) => {
    const [W, Z] = [randomMatrix(random, positions.length, 4, 0.01), randomMatrix(random, 3, 4)];
    const { gradients } = loss(W, Z);
    expectGradient((x) => loss(reshape(x, 4), Z).loss, W.data, gradients[0].data, random, 0.1);
    expectGradient((x) => loss(W, reshape(x, 4)).loss, Z.data, gradients[1].data, random);
  });
});

it('fits a field that bends under a load as the mesh does', () => {
  const support = { boxes: [{ min: [-1, -1, -1], max: [0, 1, 1] }], balls: [] };
  const field = createField(positions, body.spacing, support, [24, 24], target.modes.columns, new Random(2));
  const history = fitField(field, target, { steps: 150 });
  expect(history.at(-1)).toBeLessThan(history[0] / 5);
  const W = evaluateField(field, positions);
  const reduced = solveSymmetricVector(transposedMultiply(W, restStiffness.multiply(W)), transposedTimes(W, loads[1]));
  expect(relativeError(times(W, reduced), responses[1])).toBeLessThan(0.05);
});

it('learns a curve with a g that stays convex', () => {
  const curve = (t: number) => [t, 0.4 * t ** 3 - t, Math.sin(2 * t)];
  const values = matrixOf(21, 3, (i, j) => curve((i - 10) / 6)[j]);
  const map = createLatentMap('odd-dc', 1, 3, [12, 12], new Random(3));
  const { history } = fitLatentMap(map, { values, amplitudes: Float64Array.of(1, 1, 1) }, { steps: 600 });
  expect(history.at(-1)).toBeLessThan(history[0] / 10);
  forRandom(200, (random) => {
    const [a, b, share] = [5 * random.normal(), 5 * random.normal(), random.uniform()];
    const [atA, atB, between] = [a, b, a + share * (b - a)].map((q) => convexPrimitive(map, Float64Array.of(q)));
    between.forEach((value, i) => expect(value).toBeLessThanOrEqual(atA[i] + share * (atB[i] - atA[i]) + 1e-10));
  });
});
