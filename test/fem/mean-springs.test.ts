import { expect, it } from 'vitest';
import { withMeanSprings } from '../../src/fem/mean-springs.js';
import { pullMeanToward } from '../../src/fem/potentials.js';
import { Random } from '../../src/numerics/random.js';
import { expectGradient, relativeError } from '../checks.js';

const springs = [
  { patch: { vertices: [0, 2, 3], shares: [0.2, 0.5, 0.3] }, stiffness: 70 },
  { patch: { vertices: [3, 4], shares: [0.6, 0.4] }, stiffness: 900 },
];

it('has the gradient that finite differences give', () => {
  const random = new Random(1);
  const potential = pullMeanToward([0.1, -0.2, 0.3], springs[0]);
  const [u, gradient] = [random.normals(15), new Float64Array(15)];
  potential.energy(u, gradient);
  expectGradient((x) => potential.energy(x, new Float64Array(15)), u, gradient, random);
});

it('solves with the springs added to a matrix', () => {
  const forces = new Random(2).normals(15);
  const u = withMeanSprings((b) => b.map((x, i) => x / (1 + i)), springs, 15)(forces.slice());
  const reactions = u.map((x, i) => (1 + i) * x);
  for (const spring of springs) pullMeanToward([0, 0, 0], spring).energy(u, reactions);
  expect(relativeError(reactions, forces)).toBeLessThan(1e-11);
});
