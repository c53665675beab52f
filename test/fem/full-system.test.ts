import { describe, expect, it } from 'vitest';
import { contactPotential } from '../../src/fem/contact.js';
import { obstacleOf } from '../../src/fem/obstacles.js';
import { ConvergenceError, settle, Stepper } from '../../src/fem/stepper.js';
import { centroidOf } from '../../src/geometry/rigid-fit.js';
import { range, sum } from '../../src/numerics/statistics.js';
import { expectGradient, relativeError } from '../checks.js';
import { cuboid, forRandom } from '../geometry/solids.js';
import { bar, RUBBER } from './bar.js';
import { ALWAYS, frequencyOf, fullSystem, WALL } from './scenes.js';

describe('a cantilever, against beam theory', () => {
  const [length, side] = [0.2, 0.02];
  // With no sideways contraction, the clamp does not stiffen the beam.
  const material = { ...RUBBER, young: 1e7, poisson: 0 };
  const bending = (material.young * side ** 4) / 12;
  const massPerLength = material.density * side ** 2;
  const beam = (cells: number) => bar([20 * cells, 2 * cells, cells], [length, side, side], material).body;

  it('sags by w L^4 / 8 E I, more nearly on each finer mesh', () => {
    const errors = [1, 2, 4].map((cells) => {
      const system = fullSystem(beam(cells), { hold: WALL, gravity: [0, -0.1, 0], timing: undefined });
      settle(system);
      return Math.abs(-system.coordinates.at(-2)! / ((0.1 * massPerLength * length ** 4) / (8 * bending)) - 1);
    });
    expect(errors[1]).toBeLessThan(errors[0] / 2);
    expect(errors[2]).toBeLessThan(Math.min(0.06, errors[1] / 2));
  });

  it('rings at its first frequency, more nearly on each finer mesh', () => {
    const hertz = (1.8751 ** 2 / (2 * Math.PI)) * Math.sqrt(bending / (massPerLength * length ** 4));
    const step = 1 / (60 * hertz);
    const errors = [1, 3].map((cells) => {
      const forces = [{ at: [length, 0, 0], radius: 0.1, newtons: [0, 0.002, 0], from: 0, until: 0.5 / hertz }];
      const system = fullSystem(beam(cells), { hold: WALL, forces });
      const stepper = new Stepper(system, 'bdf2');
      return Math.abs(
        frequencyOf(
          range(170).map(() => (stepper.step(step), system.coordinates.at(-2)!)),
          step,
        ) /
          hertz -
          1,
      );
    });
    expect(errors[1]).toBeLessThan(Math.min(0.06, errors[0] / 3));
  });

  it('bends far under a tip load, as the elastica does', () => {
    const body = beam(3);
    const forces = [
      {
        at: [length, side / 2, side / 2],
        radius: 0.7 * side,
        newtons: [0, (-2 * bending) / length ** 2, 0],
        ...ALWAYS,
      },
    ];
    const system = fullSystem(body, { hold: WALL, forces, timing: undefined });
    settle(system);
    // For P L^2 / E I = 2 the tip sinks by 0.49 L, where linear theory says 0.67 L.
    expect(-system.coordinates.at(-2)! / length).toBeGreaterThan(0.42);
    expect(-system.coordinates.at(-2)! / length).toBeLessThan(0.52);
  });
});

describe('a body in motion', () => {
  const { body } = bar([4, 1, 1]);
  const mass = sum(body.masses);
  const kick = [{ at: [0.12, 0, 0], radius: 0.02, newtons: [0.1, 0.3, -0.2], from: 0, until: 0.0505 }];

  it('keeps the momentum that it was given', () => {
    const stepper = new Stepper(
      fullSystem(body, { forces: kick, damping: { mass: 0, stiffness: 0.002 } }),
      'euler',
      [0.2, 0, 0],
    );
    range(100).forEach(() => stepper.step(0.005));
    expect(
      relativeError(centroidOf(stepper.velocity, body.masses), [0.2 + 0.005 / mass, 0.015 / mass, -0.01 / mass]),
    ).toBeLessThan(1e-3);
  });

  it.each(['euler', 'bdf2'] as const)('gains no energy in 10,000 unforced steps of %s', (integrator) => {
    const system = fullSystem(body, { hold: WALL, forces: kick });
    const stepper = new Stepper(system, integrator);
    const energies = range(10_060).map(() => {
      stepper.step(0.001);
      const kinetic = sum(stepper.velocity.map((speed, i) => (body.masses[Math.floor(i / 3)] * speed ** 2) / 2));
      return kinetic + body.energy(system.coordinates, new Float64Array(system.coordinates.length));
    });
    expect(Math.max(...energies.slice(60))).toBeLessThan(1.001 * energies[59]);
    expect(energies.at(-1)! / energies[59] > 0.5).toBe(integrator === 'bdf2');
  });

  it('follows a handle', () => {
    const handles = [{ at: [0.12, 0.03, 0.03], radius: 0.01, path: [{ time: 1, offset: [0, 0.02, 0] }], ...ALWAYS }];
    const system = fullSystem(body, { hold: WALL, handles, damping: { mass: 5, stiffness: 0 } });
    const stepper = new Stepper(system, 'bdf2');
    range(25).forEach(() => stepper.step(0.02));
    expect(relativeError(system.coordinates.subarray(-3), [0, 0.01, 0])).toBeLessThan(0.01);
  });
});

describe('contact', () => {
  const { body } = bar([3, 3, 3], [0.04, 0.04, 0.04], { ...RUBBER, young: 2e4 });
  const floors = {
    plane: { plane: { point: [0, -0.03, 0], normal: [0, 2, 0] } },
    sphere: { sphere: { center: [0.02, -5.03, 0.02], radius: 5 } },
    mesh: { mesh: cuboid([-1, -1, -1], [1, -0.03, 1]) },
  };

  it.each(Object.entries(floors))('makes a body dropped on a %s squash, bounce and come to rest', (_, floor) => {
    const system = fullSystem(body, {
      gravity: [0, -9.81, 0],
      damping: { mass: 0, stiffness: 0.002 },
      colliders: [{ ...floor, friction: 0.5 }],
    });
    const stepper = new Stepper(system, 'bdf2');
    const heights = range(500).map(() => (stepper.step(0.002), centroidOf(system.coordinates, body.masses)[1] + 0.03));
    const lowest = heights.indexOf(Math.min(...heights));
    expect(heights[lowest]).toBeLessThan(-0.002);
    expect(Math.max(...heights.slice(lowest))).toBeGreaterThan(0.003);
    expect(Math.max(...heights.slice(-50).map(Math.abs))).toBeLessThan(0.001);
  });

  it.each([
    [0.6, 0],
    [0.1, 2],
  ])("obeys Coulomb's law on a slope with a friction of %s", (friction, acceleration) => {
    const colliders = [{ plane: { point: [0, 0, 0], normal: [0, 1, 0] }, friction }];
    const stepper = new Stepper(
      fullSystem(body, { gravity: [3, -10, 0], damping: { mass: 0, stiffness: 0.01 }, colliders }),
      'bdf2',
    );
    const speedAfter = (steps: number) => (
      range(steps).forEach(() => stepper.step(0.005)),
      centroidOf(stepper.velocity, body.masses)[0]
    );
    const before = speedAfter(60);
    expect((speedAfter(60) - before) / 0.3).toBeCloseTo(acceleration, 1);
  });

  it.each([undefined, [{ time: 1, offset: [0.02, 0.01, 0] }]].map((path) => ({ path })))(
    'has the gradient that finite differences give, with the path $path',
    ({ path }) =>
      forRandom(5, (random) => {
        const obstacles = Object.values(floors).map((floor) => obstacleOf({ ...floor, friction: 0.4, path }));
        const start = random.normals(60, 0.04);
        const potential = contactPotential(obstacles, { vertices: [], stiffness: 50, size: 1 }, start, 0.1, {
          time: 0.6,
          since: 0.5,
          share: 1,
        });
        const [positions, gradient] = [start.map((x) => x + 0.003 * random.normal()), new Float64Array(60)];
        potential.energy(positions, gradient);
        expectGradient((x) => potential.energy(x, new Float64Array(60)), positions, gradient, random, 0.01);
      }),
  );
});

describe('a step that fails', () => {
  const stubborn = (longest: number) => ({
    coordinates: new Float64Array(1),
    uniformMotion: () => Float64Array.of(1),
    solve({ inertia }) {
      if (inertia.h <= longest) this.coordinates.set(inertia.predicted);
      return inertia.h <= longest;
    },
  });

  it('is retried smaller', () => {
    const system = stubborn(0.03);
    new Stepper(system, 'bdf2').step(0.1);
    expect(system.coordinates[0]).toBeCloseTo(0.1, 12);
  });

  it('is then reported', () => expect(() => new Stepper(stubborn(0), 'euler').step(0.1)).toThrow(ConvergenceError));
});
