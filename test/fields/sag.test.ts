import { describe, expect, it } from 'vitest';
import { reduceBody } from '../../src/fem/reduced/body.js';
import type { Scene } from '../../src/fem/scene.js';
import { simulatedMotion, simulateTwin } from '../../src/fields/twin-simulation.js';
import { positionsAt } from '../../src/geometry/motion.js';
import { centroidOf } from '../../src/geometry/rigid-fit.js';
import { NO_SUPPORT } from '../../src/geometry/support.js';
import { Random } from '../../src/numerics/random.js';
import { difference, norm } from '../../src/numerics/vector.js';
import { Twin } from '../../src/simulation.js';
import { relativeError } from '../checks.js';
import { gridVolume, RUBBER } from '../fem/bar.js';
import { BAR, halfHeldBar } from '../fem/reduced/half-held-bar.js';
import { polynomialSpace, QUADRATICS } from '../fem/reduced/polynomial-space.js';
import { ALWAYS, sceneOf, WALL } from '../fem/scenes.js';

const cube = gridVolume([4, 4, 4], [0.04, 0.04, 0.04]);
const bodyOf = (exponents: number[][], support) =>
  reduceBody(polynomialSpace(exponents, support), cube, RUBBER, { kind: 'exact', points: 0 }, new Random(1));
const held = bodyOf(
  QUADRATICS.filter(([x]) => x > 0),
  WALL,
);
// Without the stretch of x along y and the like, no field is a rigid turn.
const free = bodyOf(
  QUADRATICS.filter((powers) => powers.includes(2) || powers[1] === 1),
  NO_SUPPORT,
);
const gravity = [0, -10, 0];
const timing = { duration: 0.3, step: 0.01, substeps: 1, integrator: 'bdf2' as const };
const table = { plane: { point: [0, 0, 0], normal: [0, 1, 0] }, friction: 0.5 };

function lastMove(body, changes: Partial<Scene>) {
  const { frames } = simulateTwin(body, sceneOf({ timing, damping: { mass: 0, stiffness: 0.02 }, ...changes }), []);
  return difference(
    positionsAt(simulatedMotion(body.space, frames, cube.positions), frames.length - 1),
    cube.positions,
  );
}

describe('a rest shape that bears its weight', () => {
  it.each([
    ['held', held, { hold: WALL }],
    ['on a table', free, { colliders: [table], material: { ...RUBBER, young: 5000 } }],
  ])('stays as it is when %s', (_, body, scene) => {
    const [borne, sagged] = [true, false].map((bearsWeight) => lastMove(body, { ...scene, gravity, bearsWeight }));
    expect(norm(borne)).toBeLessThan(0.03 * norm(sagged));
  });

  it('gives way to a force as it would without gravity', () => {
    const pushed = { hold: WALL, forces: [{ at: [0.04, 0.02, 0.02], radius: 0.015, newtons: [0, 0, 0.2], ...ALWAYS }] };
    const weightless = lastMove(held, pushed);
    expect(relativeError(lastMove(held, { ...pushed, gravity, bearsWeight: true }), weightless)).toBeLessThan(0.03);
    expect(relativeError(lastMove(held, { ...pushed, gravity }), weightless)).toBeGreaterThan(1);
  });

  it("measures a handle's offsets from itself", () => {
    const offset = [0, 0.0005, 0.001];
    const handles = [{ at: [0.02, 0.02, 0.02], radius: 1, path: [{ time: 0, offset }], turns: true, ...ALWAYS }];
    const moved = lastMove(held, { hold: WALL, gravity, bearsWeight: true, handles });
    expect(relativeError(centroidOf(moved, held.masses), offset)).toBeLessThan(0.01);
  });

  it('is where a twin stays', () => {
    const [borne, sagged] = [true, false].map((bearsWeight) => {
      const twin = new Twin(halfHeldBar(), BAR, { gravity, bearsWeight, static: true });
      twin.step();
      return norm(difference(twin.positions(), BAR.positions));
    });
    expect(borne).toBeLessThan(0.03 * sagged);
  });

  it('needs something to bear it', () => {
    expect(() => lastMove(free, { gravity, bearsWeight: true })).toThrow(/"bearsWeight".*does not come to rest/);
  });
});
