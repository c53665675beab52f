import { describe, expect, it } from 'vitest';
import { ElasticBody } from '../../../src/fem/body.js';
import { loadsOf } from '../../../src/fem/loads.js';
import { reduceBody } from '../../../src/fem/reduced/body.js';
import { cubatureOf } from '../../../src/fem/reduced/cubature.js';
import { ReducedElasticity } from '../../../src/fem/reduced/elasticity.js';
import { HeldSprings } from '../../../src/fem/reduced/held-springs.js';
import { coefficientsOf, MomentTerm } from '../../../src/fem/reduced/moments.js';
import { configurationOf } from '../../../src/fem/reduced/newton.js';
import { ReducedSystem } from '../../../src/fem/reduced/system.js';
import { ReducedPoints } from '../../../src/fem/reduced/terms.js';
import { settle, Stepper } from '../../../src/fem/stepper.js';
import { reducedSpaceOf } from '../../../src/fields/model.js';
import { reprojectionPotential } from '../../../src/fields/reprojection.js';
import { composePoses, IDENTITY_POSE, rotationAbout, rotationMatrix } from '../../../src/geometry/pose.js';
import { centroidOf } from '../../../src/geometry/rigid-fit.js';
import { sliceColumns, times, zeros } from '../../../src/numerics/matrix.js';
import { Random } from '../../../src/numerics/random.js';
import { mean, range, sum } from '../../../src/numerics/statistics.js';
import { add, pointAt } from '../../../src/numerics/vec3.js';
import { addScaled, difference } from '../../../src/numerics/vector.js';
import { expectGradient, relativeError, slopeAlong } from '../../checks.js';
import { BASIS_SIZE, randomModel, randomPoints, viewOf } from '../../fields/networks.js';
import { gridVolume, RUBBER } from '../bar.js';
import { ALWAYS, fullSystem, sceneOf, WALL } from '../scenes.js';
import { polynomialSpace } from './polynomial-space.js';

const EXACT = { kind: 'exact', points: 0 } as const;

describe("a model's reduced energies", () => {
  const random = new Random(1);
  const model = randomModel(random);
  const space = reducedSpaceOf(model);
  const grid = gridVolume([12, 12, 12], [1.4, 1.4, 1.4]);
  const volume = { ...grid, positions: grid.positions.map((x) => x - 0.7) };
  const body = reduceBody(space, volume, RUBBER, EXACT, random);
  const { latent, pose } = model.frames[0];
  const at = configurationOf(space, { latent: latent.map((x) => 0.3 * x), pose });
  const points = new ReducedPoints(space, randomPoints(random, 10));

  /** The configuration after a step in z, a shift and a turn. */
  const moved = (step: Float64Array) => ({
    z: addScaled(at.z.slice(), 1, step),
    origin: add(at.origin, pointAt(step.subarray(BASIS_SIZE), 0)),
    R: rotationMatrix(
      composePoses({ rotation: rotationAbout(pointAt(step.subarray(BASIS_SIZE), 1)), translation: [0, 0, 0] }, pose)
        .rotation,
    ),
  });
  const springs = new MomentTerm(coefficientsOf(at));
  springs.pull(body.moments, coefficientsOf(at), 3);
  const terms = {
    elasticity: new ReducedElasticity(body.cubature, RUBBER),
    springs,
    points: points.term(reprojectionPotential(viewOf(points.positions(at)), 1)),
  };
  const still = new Float64Array(BASIS_SIZE + 6);

  it('springs on a body whose pose is fixed come to the same in z alone', () => {
    const random = new Random(2);
    const held = () =>
      configurationOf(body.space, { latent: random.normals(body.space.latentSize), pose: IDENTITY_POSE });
    const [start, there] = [coefficientsOf(held()), held()];
    const target = random.normals(start.length);
    const [whole, alone] = [new MomentTerm(start), new HeldSprings(start)].map((springs) => {
      springs.pull(body.moments, target, 3);
      springs.push(body.moments, [1, -2, 0.5]);
      const [gradient, hessian] = [still.slice(), zeros(still.length, still.length)];
      const energy = springs.energy(there, gradient);
      springs.addHessian(there, hessian);
      const corner = sliceColumns(hessian, 0, BASIS_SIZE).data.subarray(0, BASIS_SIZE ** 2);
      return [[energy], gradient.subarray(0, BASIS_SIZE), corner];
    });
    whole.forEach((wanted, i) => expect(relativeError(alone[i], wanted)).toBeLessThan(1e-10));
  });

  it.each(Object.entries(terms))(
    '%s has the gradient, and at its minimum the Hessian, that finite differences give',
    (name, term) => {
      const gradientAt = (step: Float64Array) => {
        const gradient = still.slice();
        term.energy(moved(step), gradient);
        return gradient;
      };
      // A turn's gradient is for small turns, so the offset has none.
      const offset = random.normals(still.length, 0.1).fill(0, -3);
      expectGradient((step) => term.energy(moved(step), still.slice()), offset, gradientAt(offset), random);

      const minimum = name === 'elasticity' ? still.map((_, i) => -(at.z[i] ?? 0)) : still;
      const [hessian, direction] = [zeros(still.length, still.length), random.normals(still.length)];
      term.addHessian(moved(minimum), hessian, true);
      expect(relativeError(times(hessian, direction), slopeAlong(gradientAt, minimum, direction, 1e-6))).toBeLessThan(
        1e-5,
      );
    },
  );

  it('gives the same inertia through the moments as through the vertices', () => {
    const vertices = new ReducedPoints(space, volume.positions);
    const other = moved(random.normals(still.length, 0.5));
    const squares = difference(vertices.positions(other), vertices.positions(at)).map(
      (x, i) => body.masses[Math.floor(i / 3)] * x * x,
    );
    expect(springs.energy(other, still.slice())).toBeCloseTo((1.5 * sum(squares)) / sum(body.masses), 10);
  });

  it('has an optimised cubature with few, positive weights that matches the exact energy better than a random one', () => {
    // The centres of the coarse grid miss some of the steep rise beside the support, so a finer one gives the truth.
    const fine = gridVolume([10, 60, 10], [1.4, 1.4, 1.4]);
    const centred = { ...fine, positions: fine.positions.map((x) => x - 0.7) };
    const exact = new ReducedElasticity(cubatureOf(space, centred, RUBBER, EXACT, random), RUBBER);
    const errorOf = (kind: 'optimised' | 'random') => {
      const cubature = cubatureOf(space, volume, RUBBER, { kind, points: 40 }, new Random(2));
      expect(cubature.weights.length).toBeLessThanOrEqual(40);
      expect(Math.min(...cubature.weights)).toBeGreaterThan(0);
      const poses = new Random(3);
      const energy = (elasticity: ReducedElasticity, z: Float64Array) => elasticity.energy({ z }, still.slice());
      const sampled = new ReducedElasticity(cubature, RUBBER);
      return mean(
        range(20)
          .map(() => space.decode(poses.normals(space.latentSize, 0.5)))
          .map((z) => Math.abs(energy(sampled, z) / energy(exact, z) - 1)),
      );
    };
    expect(errorOf('optimised')).toBeLessThan(Math.min(0.0088, errorOf('random') / 3));
  });
});

describe('a reduced simulation', () => {
  const material = { ...RUBBER, young: 2e4 };
  const volume = gridVolume([6, 6, 6], [0.04, 0.04, 0.04]);
  const full = new ElasticBody(volume, material);
  const fromWall = [
    [1, 0, 0],
    [2, 0, 0],
    [3, 0, 0],
    [1, 1, 0],
    [1, 0, 1],
    [2, 1, 0],
    [2, 0, 1],
  ];
  const body = reduceBody(polynomialSpace(fromWall, WALL), volume, material, EXACT, new Random(1));
  const vertices = new ReducedPoints(body.space, volume.positions);
  const reducedSystem = (changes) =>
    new ReducedSystem(body, loadsOf(sceneOf({ material, ...changes }), volume.positions, body.masses));
  const displacements = (system: ReducedSystem) =>
    difference(vertices.positions(configurationOf(body.space, system.state)), volume.positions);
  const otherWall = { boxes: [{ min: [-1, -1, -1], max: [1, 0, 1] }], balls: [] };

  it('settles as full FEM does', () => {
    const changes = { hold: WALL, gravity: [0, -20, 5], timing: undefined };
    const systems = [reducedSystem(changes), fullSystem(full, changes)] as const;
    systems.forEach(settle);
    expect(relativeError(displacements(systems[0]), systems[1].coordinates)).toBeLessThan(0.1);
  });

  it('meets another hold, and a handle, by penalties', () => {
    const handles = [{ at: [0.04, 0.04, 0.04], radius: 0.005, path: [{ time: 0, offset: [0, 0.002, 0] }], ...ALWAYS }];
    const system = reducedSystem({ hold: otherWall, handles, timing: undefined });
    settle(system);
    const u = displacements(system);
    expect(relativeError(u.subarray(-3), [0, 0.002, 0])).toBeLessThan(0.023);
    expect(Math.max(...u.filter((_, i) => volume.positions[i - (i % 3) + 1] === 0).map(Math.abs))).toBeLessThan(1e-4);
  });

  it('keeps the momentum of a free, spinning body, and moves as full FEM does', () => {
    const forces = [{ at: [0.04, 0.04, 0], radius: 0.015, newtons: [0.05, -0.1, 0.1], from: 0, until: 0.051 }];
    const systems = [reducedSystem({ forces }), fullSystem(full, { forces })] as const;
    const steppers = systems.map((system) => new Stepper(system, 'euler'));
    const middleAfter = (steps: number) => (
      range(steps).forEach(() => steppers.forEach((stepper) => stepper.step(0.005))),
      Float64Array.from(centroidOf(displacements(systems[0]), body.masses))
    );
    const before = middleAfter(20);
    expect(
      relativeError(
        difference(middleAfter(20), before),
        forces[0].newtons.map((force) => (0.1 * 0.05 * force) / sum(body.masses)),
      ),
    ).toBeLessThan(1e-3);
    expect(relativeError(displacements(systems[0]), systems[1].coordinates)).toBeLessThan(0.0051);
  });

  it('bounces on a floor and comes to rest', () => {
    const colliders = [{ plane: { point: [0, -0.03, 0], normal: [0, 1, 0] }, friction: 0.5 }];
    const system = reducedSystem({ gravity: [0, -9.81, 0], damping: { mass: 0, stiffness: 0.004 }, colliders });
    const stepper = new Stepper(system, 'bdf2');
    const heights = range(400).map(
      () => (stepper.step(0.003), centroidOf(displacements(system), body.masses)[1] + 0.03),
    );
    expect(Math.max(...heights.slice(heights.indexOf(Math.min(...heights))))).toBeGreaterThan(0.002);
    expect(Math.max(...heights.slice(-40).map(Math.abs))).toBeLessThan(0.001);
  });

  it('gains no energy in 10,000 unforced steps', () => {
    const small = reduceBody(
      polynomialSpace(fromWall.slice(0, 2), WALL),
      volume,
      material,
      { kind: 'random', points: 20 },
      new Random(1),
    );
    const forces = [{ at: [0.04, 0.02, 0.02], radius: 0.02, newtons: [0, 0.3, 0], from: 0, until: 0.0105 }];
    const system = new ReducedSystem(small, loadsOf(sceneOf({ hold: WALL, forces }), volume.positions, small.masses));
    const [stepper, elasticity] = [new Stepper(system, 'bdf2'), new ReducedElasticity(small.cubature, material)];
    const energies = range(10_020).map(() => {
      stepper.step(0.001);
      const rates = stepper.velocity.subarray(-6);
      return (
        (sum(small.masses) * sum(times(small.metric, rates).map((x, i) => x * rates[i]))) / 2 +
        elasticity.energy({ z: system.state.latent }, new Float64Array(6))
      );
    });
    expect(Math.max(...energies.slice(20))).toBeLessThan(1.001 * energies[19]);
    expect(energies[1000]).toBeGreaterThan(0.1 * energies[19]);
  });
});
