import { expect, it } from 'vitest';
import { depthPotential } from '../../src/fields/depth-prior.js';
import { Random } from '../../src/numerics/random.js';
import { normalize } from '../../src/numerics/vec3.js';
import { expectGradient, relativeError, slopeAlong } from '../checks.js';

it.each([undefined, 40])('has the derivatives that finite differences give, with %s below', (below) => {
  const random = new Random(1);
  const potential = depthPotential({ direction: normalize([1, 2, -2]), stiffness: 3, below }, random.normals(30));
  const gradientAt = (x: Float64Array) => {
    const gradient = new Float64Array(x.length);
    potential.energy(x, gradient);
    return gradient;
  };
  const [x, step] = [random.normals(30), random.normals(30)];
  expectGradient((at) => potential.energy(at, new Float64Array(30)), x, gradientAt(x), random);
  const product = new Float64Array(30);
  potential.hessianBlocks(x, (point, block) =>
    block.forEach((entry, i) => (product[3 * point + Math.floor(i / 3)] += entry * step[3 * point + (i % 3)])),
  );
  expect(relativeError(product, slopeAlong(gradientAt, x, step, 1e-6))).toBeLessThan(1e-6);
});

it('lets the points slide together, and resists only their leaning', () => {
  const random = new Random(2);
  const [direction, targets] = [normalize([1, 2, -2]), random.normals(30)];
  const potential = depthPotential({ direction, stiffness: 3, slides: true }, targets);
  const energyAt = (x: Float64Array, gradient = new Float64Array(30)) => potential.energy(x, gradient);
  expect(energyAt(targets.map((x, i) => x + 5 * direction[i % 3]))).toBeCloseTo(0, 12);
  expect(energyAt(targets.map((x, i) => x + (i < 15 ? 1 : -1) * direction[i % 3]))).toBeCloseTo(1.5, 12);
  const [x, gradient] = [random.normals(30), new Float64Array(30)];
  energyAt(x, gradient);
  expectGradient((at) => energyAt(at), x, gradient, random);
});
