import { describe, expect, it } from 'vitest';
import { ElasticBody } from '../../src/fem/body.js';
import { loadsOf } from '../../src/fem/loads.js';
import { play } from '../../src/fem/play.js';
import { reduceBody, type ReducedBody } from '../../src/fem/reduced/body.js';
import { ReducedElasticity } from '../../src/fem/reduced/elasticity.js';
import { freedSpaceOf } from '../../src/fem/reduced/freed-space.js';
import type { Scene } from '../../src/fem/scene.js';
import { unsealed } from '../../src/fields/basis-field.js';
import { ratesAtFirst } from '../../src/fields/filmed-start.js';
import { reducedSpaceOf } from '../../src/fields/model.js';
import { twinBodyOf } from '../../src/fields/twin-body.js';
import { simulatedMotion, simulateTwin } from '../../src/fields/twin-simulation.js';
import { positionsAt } from '../../src/geometry/motion.js';
import { IDENTITY_POSE, rotationAbout } from '../../src/geometry/pose.js';
import { centroidOf } from '../../src/geometry/rigid-fit.js';
import { NO_SUPPORT } from '../../src/geometry/support.js';
import { selectRows, times, transposedTimes } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range, sum } from '../../src/numerics/statistics.js';
import { add, cross, length, pointAt, scale, subtract, type Vec3 } from '../../src/numerics/vec3.js';
import { difference } from '../../src/numerics/vector.js';
import { Twin } from '../../src/simulation.js';
import { relativeError, slopeAlong } from '../checks.js';
import { gridVolume, RUBBER } from '../fem/bar.js';
import { BAR, halfHeldBar } from '../fem/reduced/half-held-bar.js';
import { polynomialSpace } from '../fem/reduced/polynomial-space.js';
import { ALWAYS, fullSystem, sceneOf, WALL } from '../fem/scenes.js';
import { randomModel, randomPoints } from './networks.js';

const cube = gridVolume([6, 6, 6], [0.04, 0.04, 0.04]);
const bodyOf = (exponents: number[][]) =>
  reduceBody(polynomialSpace(exponents, WALL), cube, RUBBER, { kind: 'exact', points: 0 }, new Random(1));
const body = bodyOf([
  [1, 0, 0],
  [2, 0, 0],
  [3, 0, 0],
  [1, 1, 0],
  [1, 0, 1],
  [2, 1, 0],
  [2, 0, 1],
]);
const lasting = (duration: number, step: number) => ({ duration, step, substeps: 1, integrator: 'bdf2' as const });

/** The displacements in each frame. */
function reduced(on: ReducedBody, changes: Partial<Scene>, filmed = []) {
  const motion = simulatedMotion(on.space, simulateTwin(on, sceneOf(changes), filmed).frames, on.volume.positions);
  return motion.frames.map((_, frame) => difference(positionsAt(motion, frame), motion.rest));
}

function full({ volume }: ReducedBody, changes: Partial<Scene>) {
  const [system, frames] = [fullSystem(new ElasticBody(volume, RUBBER), changes), [] as Float64Array[]];
  play(system, sceneOf(changes), () => frames.push(system.coordinates.slice()));
  return frames;
}

const overall = (frames: Float64Array[]) => frames.flatMap((frame) => [...frame]);

describe('a handle that turns', () => {
  const handle = { at: [0.04, 0.02, 0.02], radius: 0.019, path: [{ time: 0, offset: [0, 0.003, 0] }], ...ALWAYS };
  const bent = (turns: boolean) => ({ hold: WALL, handles: [{ ...handle, turns }], timing: undefined });

  /** The force and the torque about the patch's middle that balance the elastic forces on it, in full FEM. */
  function exerted(turns: boolean) {
    const [u] = full(body, bent(turns));
    const forces = new Float64Array(u.length);
    new ElasticBody(cube, RUBBER).energy(u, forces);
    const { vertices, shares } = loadsOf(sceneOf(bent(turns)), cube.positions, body.masses).handles[0].patch;
    const places = vertices.map((vertex) => add(pointAt(cube.positions, vertex), pointAt(u, vertex)));
    const middle = places.map((place, i) => scale(place, shares[i])).reduce(add);
    const pulls = vertices.map((vertex) => pointAt(forces, vertex));
    return {
      force: pulls.reduce(add),
      torque: pulls.map((pull, i) => cross(subtract(places[i], middle), pull)).reduce(add),
    };
  }

  it('leaves no torque, where a firm one does', () => {
    expect(length(exerted(true).torque) / length(exerted(false).torque)).toBeLessThan(9e-7);
  });

  it('bends a body as in full FEM, and with the same force', () => {
    expect(relativeError(reduced(body, bent(true))[0], full(body, bent(true))[0])).toBeLessThan(0.08);
    const { handleForces } = simulateTwin(body, sceneOf(bent(true)), []);
    expect(relativeError(handleForces[0][0], exerted(true).force)).toBeLessThan(0.15);
  });

  it('lets a free body swing as in full FEM', () => {
    const corner = { ...handle, at: [0.04, 0.04, 0.02], turns: true, path: [{ time: 0.1, offset: [0, 0.01, 0] }] };
    const changes = { handles: [corner], gravity: [0, -3, 0], timing: lasting(0.15, 0.005) };
    const frames = full(body, changes);
    expect(frames.at(-1)![0]).toBeGreaterThan(0.01);
    expect(relativeError(overall(reduced(body, changes)), overall(frames))).toBeLessThan(0.004);
  });

  it("bears a hanging body's weight while it has hold", () => {
    const top = {
      ...handle,
      at: [0.02, 0.04, 0.02],
      turns: true,
      path: [{ time: 0, offset: [0, 0, 0] }],
      until: 0.205,
    };
    const changes = {
      handles: [top],
      gravity: [0, -10, 0],
      damping: { mass: 100, stiffness: 0.01 },
      timing: lasting(0.22, 0.01),
    };
    const { handleForces } = simulateTwin(body, sceneOf(changes), []);
    expect(relativeError(handleForces[20][0], [0, 10 * sum(body.masses), 0])).toBeLessThan(4e-6);
    expect([handleForces[0], handleForces[21]]).toEqual([[[0, 0, 0]], [[0, 0, 0]]]);
  });

  it('cannot hold a static body alone', () => {
    expect(() => reduced(body, { ...bent(true), hold: NO_SUPPORT })).toThrow(/free to spin/);
  });
});

it('follows a varying force as full FEM does', () => {
  const path = [
    { time: 0, newtons: [0, 0, 0] },
    { time: 0.05, newtons: [0, 1, 0] },
    { time: 0.1, newtons: [0, 0, -1] },
  ];
  const forces = [{ at: [0.04, 0.02, 0.02], radius: 0.019, path, ...ALWAYS }];
  const changes = { hold: WALL, forces, damping: { mass: 0, stiffness: 0.004 }, timing: lasting(0.15, 0.005) };
  const frames = full(body, changes);
  expect(relativeError(overall(reduced(body, changes)), overall(frames))).toBeLessThan(0.13);
  expect(relativeError(frames.at(-1)!, full(body, { ...changes, timing: undefined })[0])).toBeLessThan(0.0019);
});

it("takes the scene's material, however often a body is used", () => {
  const sag = (young: number) =>
    reduced(body, { material: { ...RUBBER, young }, hold: WALL, gravity: [0, -young / 1e5, 0], timing: undefined })[0];
  const first = sag(1e5);
  expect(relativeError(sag(4e5), first)).toBeLessThan(1e-9);
  expect(sag(1e5)).toEqual(first);
});

describe.each([
  ['reduced', reduced, 0.0021],
  ['full', full, 0.0036],
])('a moving plane, in the %s solver', (_, solver, limit) => {
  const moved = (offset: Vec3, friction: number) => {
    const path = [
      { time: 0.05, offset: [0, 0, 0] },
      { time: 0.35, offset },
    ];
    const colliders = [{ plane: { point: [0, 0, 0], normal: [0, 1, 0] }, friction, path }];
    const changes = {
      colliders,
      gravity: [0, -10, 0],
      damping: { mass: 0, stiffness: 0.01 },
      timing: lasting(0.45, 0.01),
    };
    return centroidOf(solver(body, changes).at(-1)!, body.masses);
  };

  it('carries a body along by friction', () =>
    expect(relativeError(moved([0.02, 0, 0], 0.8), [0.02, 0, 0])).toBeLessThan(limit));

  it('only lifts it without friction', () =>
    expect(relativeError(moved([0.02, 0.02, 0], 0), [0, 0.02, 0])).toBeLessThan(limit));
});

describe('a start from a filmed frame', () => {
  it('takes the slope of a cubic at uneven times, or of a lower degree', () => {
    const slope = (at: number[], f: (t: number) => number) =>
      ratesAtFirst(
        at,
        at.map((t) => Float64Array.of(f(t))),
      )[0];
    expect(slope([2, 2.1, 1.85, 2.3, 1.6], (t) => t ** 3)).toBeCloseTo(12, 9);
    expect(slope([2, 2.5], (t) => 3 * t)).toBeCloseTo(3, 12);
    expect(slope([2], (t) => t)).toBe(0);
  });

  it('carries on a free oscillation', () => {
    const shearing = bodyOf([[1, 0, 0]]);
    const stiffness = new ReducedElasticity(shearing.cubature, RUBBER).stiffnessAt(new Float64Array(3));
    const period = 2 * Math.PI * Math.sqrt((sum(shearing.masses) * shearing.metric.data[4]) / stiffness.data[4]);
    const swing = (time: number) => 0.01 * Math.sin((2 * Math.PI * time) / period);
    const filmed = range(12).map((i) => ({
      frame: 20 + i,
      time: (i * period) / 16,
      latent: Float64Array.of(0, swing((i * period) / 16), 0),
      pose: IDENTITY_POSE,
    }));
    const { frames } = simulateTwin(
      shearing,
      sceneOf({ hold: WALL, start: { frame: 26 }, timing: lasting(period, period / 200) }),
      filmed,
    );
    expect(
      relativeError(
        frames.map(({ latent }) => latent[1]),
        frames.map(({ time }) => swing(filmed[6].time + time)),
      ),
    ).toBeLessThan(0.0023);
  });

  it('lets out strain that swings far quicker than the frames come', () => {
    const shearing = bodyOf([[1, 0, 0]]);
    const startOf = (interval: number) => {
      const filmed = range(3).map((frame) => ({
        frame,
        time: frame * interval,
        latent: Float64Array.of(0, 0.01, 0),
        pose: IDENTITY_POSE,
      }));
      const scene = sceneOf({ hold: WALL, start: { frame: 1 }, timing: lasting(0.001, 0.001) });
      return simulateTwin(shearing, scene, filmed).frames[0].latent[1];
    };
    expect(startOf(0.001)).toBeCloseTo(0.01, 6);
    expect(Math.abs(startOf(100))).toBeLessThan(1e-5);
  });

  it("keeps a freed twin's pose and speed, and adds the scene's velocity", () => {
    const model = halfHeldBar();
    model.frames = range(5).map((frame) => ({
      frame,
      time: frame / 10,
      latent: new Float64Array(model.latentMap.linear.rows),
      pose: { rotation: rotationAbout([0, 0, Math.PI / 2]), translation: [frame / 10, 0, 0] },
    }));
    const twin = new Twin(model, BAR, { hold: [], start: { frame: 2 }, velocity: [0, 0, 2], step: 0.05 });
    twin.step();
    expect(relativeError(twin.positions().subarray(-3), [0.25 - 0.03, 0.12, 0.03 + 0.1])).toBeLessThan(1e-6);
    expect(() => new Twin(model, BAR, { start: { frame: 9 } })).toThrow(/frame 9, which the model lacks.*nearest is 4/);
  });
});

describe("a twin's cubature", () => {
  const model = halfHeldBar();
  const own = { material: model.material, hold: model.field.support };

  it("is the model's own, unless the modulus changes on another mesh or other points are asked for", () => {
    const isOwn = (scene, choice = {}, isRunsMesh = false) =>
      twinBodyOf(model, BAR, scene, choice, isRunsMesh).cubature.points === model.cubature!.points;
    expect(isOwn({ ...own, material: { ...RUBBER, poisson: 0.45 } })).toBe(true);
    expect(isOwn({ ...own, material: { ...RUBBER, young: 5e4 } })).toBe(false);
    expect(isOwn({ ...own, material: { ...RUBBER, young: 5e4 } }, {}, true)).toBe(true);
    expect(isOwn(own, { kind: 'random' })).toBe(false);
  });
});

describe('a freed model', () => {
  it('has the derivatives that finite differences give', () => {
    const random = new Random(1);
    const model = randomModel(random);
    // Strains leave the seal out.
    const space = freedSpaceOf(reducedSpaceOf({ ...model, field: unsealed(model.field) }), randomPoints(random, 100));
    const [point, direction] = [Float64Array.of(0.3, -0.6, 0.2), random.normals(3)];
    const [q, step, weights] = [space.latentSize, space.latentSize, space.basisSize].map((size) =>
      random.normals(size),
    );
    const gradient = space.basisGradientAt(point);
    const slopes = range(3).flatMap((i) => [
      ...transposedTimes(selectRows(gradient, [3 * i, 3 * i + 1, 3 * i + 2]), direction),
    ]);
    expect(
      relativeError(
        slopes,
        slopeAlong((x) => space.basisAt(x).data, point, direction, 1e-5),
      ),
    ).toBeLessThan(1e-6);
    expect(
      relativeError(transposedTimes(space.jacobian(q), step), slopeAlong(space.decode, q, step, 1e-5)),
    ).toBeLessThan(1e-6);
    expect(relativeError(space.slope(q, weights), times(space.jacobian(q), weights))).toBeLessThan(1e-12);
    expect(
      relativeError(
        times(space.curvature(q, weights), step),
        slopeAlong((x) => space.slope(x, weights), q, step, 1e-5),
      ),
    ).toBeLessThan(1e-6);
  });

  it('stretches and bends where it was held, unless it is of format version 1', () => {
    const model = halfHeldBar();
    const [freed, rigid] = [model, { ...model, cubature: undefined }].map((each) =>
      twinBodyOf(each, BAR, { material: RUBBER, hold: WALL }),
    );
    const forces = [{ at: [0.06, 0.015, 0.015], radius: 0.022, newtons: [5, 0, 0], ...ALWAYS }];
    for (const load of [{ forces }, { gravity: [0, -2, 0] }]) {
      const changes = { ...load, hold: WALL, timing: undefined };
      const [wanted] = full(freed, changes);
      expect(relativeError(reduced(freed, changes)[0], wanted)).toBeLessThan(0.14);
      expect(relativeError(reduced(rigid, changes)[0], wanted)).toBeGreaterThan(0.9);
    }
  });
});
