import { describe, expect, it } from 'vitest';
import { Minimizer } from '../../src/fem/minimizer.js';
import { externalWork, pullToward } from '../../src/fem/potentials.js';
import { Viscosity } from '../../src/fem/viscosity.js';
import { rotationAbout, transformPoints } from '../../src/geometry/pose.js';
import { BlockMatrix } from '../../src/numerics/block-matrix.js';
import { Random } from '../../src/numerics/random.js';
import { sum } from '../../src/numerics/statistics.js';
import { difference, norm } from '../../src/numerics/vector.js';
import { expectGradient, relativeError, slopeAlong } from '../checks.js';
import { forRandom, randomPoint } from '../geometry/solids.js';
import { bar } from './bar.js';

const { body, held } = bar();
const size = 3 * body.vertexCount;
const STOPPING = { tolerance: 1e-9, maxIterations: 500 };

describe('potentials', () => {
  const fixed = new Random(3).normals(size, 0.01);
  const potentials = {
    elasticity: {
      energy: body.energy.bind(body),
      addHessian: (u: Float64Array, H: BlockMatrix) => body.addHessian(u, H, 'exact'),
    },
    pull: pullToward(fixed, body.masses, 7),
    work: externalWork(fixed),
  };
  it.each(Object.entries(potentials))(
    '%s has the gradient and the Hessian that finite differences give',
    (_, potential) =>
      forRandom(5, (random) => {
        const gradient = (u: Float64Array) => {
          const result = new Float64Array(size);
          potential.energy(u, result);
          return result;
        };
        const [u, direction] = [random.normals(size, 0.004), random.normals(size)];
        expectGradient((x) => potential.energy(x, new Float64Array(size)), u, gradient(u), random, 0.01);
        const H = new BlockMatrix(body.pattern);
        potential.addHessian(u, H);
        expect(relativeError(H.times(direction), slopeAlong(gradient, u, direction, 1e-7))).toBeLessThan(1e-6);
      }),
  );
});

describe('stiffness damping', () => {
  const dampedFrom = (base: Float64Array) => {
    const viscosity = new Viscosity(body.material, 0.7, body.displacementGradients(base));
    return (u: Float64Array, gradient = new Float64Array(size)) => body.energy(u, gradient, viscosity);
  };

  it('has the gradient that finite differences give', () =>
    forRandom(5, (random) => {
      const [energy, u, gradient] = [
        dampedFrom(random.normals(size, 0.002)),
        random.normals(size, 0.002),
        new Float64Array(size),
      ];
      energy(u, gradient);
      expectGradient(energy, u, gradient, random, 0.01);
    }));

  it("is Rayleigh's at small strain, and does not resist turning", () => {
    const [energy, u] = [dampedFrom(new Float64Array(size)), new Random(1).normals(size, 1e-6)];
    expect(energy(u) / body.energy(u, new Float64Array(size))).toBeCloseTo(1.7, 3);
    const turned = transformPoints(
      { rotation: rotationAbout([1, 0.5, 0]), translation: [0, 0, 0] },
      body.volume.positions.slice(),
    );
    expect(Math.abs(energy(difference(turned, body.volume.positions)))).toBeLessThan(1e-10);
  });
});

describe('an elastic body', () => {
  it('has the mass of its volume', () => expect(sum(body.masses)).toBeCloseTo(1000 * 0.12 * 0.03 * 0.03, 12));

  it('stores no energy in a rigid motion', () =>
    forRandom(10, (random) => {
      const pose = { rotation: rotationAbout(randomPoint(random, 3)), translation: randomPoint(random) };
      const u = difference(transformPoints(pose, body.volume.positions.slice()), body.volume.positions);
      expect(Math.abs(body.energy(u, new Float64Array(size)))).toBeLessThan(1e-10);
    }));

  it('settles where its forces balance the load, and leaves held vertices alone', () => {
    const load = Float64Array.from({ length: size }, (_, i) => (i % 3 === 1 ? -30 * body.masses[(i - 1) / 3] : 0));
    const u = new Float64Array(size);
    expect(new Minimizer(body, held).minimize([body, externalWork(load)], u, STOPPING).converged).toBe(true);
    expect(Math.min(...u)).toBeLessThan(-0.02);
    const forces = new Float64Array(size);
    body.energy(u, forces);
    const free = (_: number, i: number) => !held[Math.floor(i / 3)];
    expect(relativeError(forces.filter(free), load.filter(free))).toBeLessThan(1e-4);
    expect(norm(u.filter((x, i) => !free(x, i)))).toBe(0);
  });

  it('recovers from inverted elements', () => {
    const u = new Random(5).normals(size, 0.012).map((x, i) => (held[Math.floor(i / 3)] ? 0 : x));
    expect(body.invertedShare(u)).toBeGreaterThan(0.2);
    new Minimizer(body, held).minimize([body], u, STOPPING);
    expect(body.invertedShare(u)).toBe(0);
    expect(norm(u)).toBeLessThan(1e-5);
  });
});
