import { describe, expect, it } from 'vitest';
import type { Surface } from '../../../src/geometry/mesh.js';
import { meshIsosurface } from '../../../src/geometry/meshing/isosurface.js';
import { TriangleTree } from '../../../src/geometry/queries/triangle-tree.js';
import { centroidOf, cornersOf, measureSurface } from '../../../src/geometry/surface/facets.js';
import { orientSurface } from '../../../src/geometry/surface/orient.js';
import { Random } from '../../../src/numerics/random.js';
import { add, scale, type Vec3 } from '../../../src/numerics/vec3.js';
import {
  ball,
  combine,
  cuboid,
  forRandom,
  isClosedManifold,
  mapPoints,
  randomPoint,
  reversed,
  scramble,
  UNIT_BOUNDS,
} from '../solids.js';

const cube = cuboid([-1, -1, -1], [1, 1, 1]);

function windings(surface: Surface, points: Vec3[]) {
  const tree = new TriangleTree(orientSurface(surface));
  return points.map((point) => Math.round(tree.windingNumber(point)) + 0);
}

function select(surface: Surface, keep: (center: Vec3) => boolean): Surface {
  return {
    ...surface,
    triangles: surface.triangles.filter((_, i) => keep(centroidOf(cornersOf(surface, Math.floor(i / 3))))),
  };
}

describe('orientSurface', () => {
  it('rebuilds a scrambled surface in any unit and at any place', () => {
    const sphere = ball(1);
    forRandom(10, (random) => {
      const unit = 10 ** random.uniform(-9, 9);
      const center = randomPoint(random, 1000);
      const oriented = orientSurface(mapPoints(scramble(sphere, random), (p) => scale(add(p, center), unit)));
      expect(oriented.positions.length).toBe(sphere.positions.length);
      expect(isClosedManifold(oriented.triangles)).toBe(true);
      expect(measureSurface(oriented).volume / unit ** 3).toBeCloseTo(measureSurface(sphere).volume, 6);
    });
  });

  it('closes seams whose sides differ by rounding', () => {
    const random = new Random(1);
    const oriented = orientSurface(mapPoints(scramble(cube, random), (p) => add(p, randomPoint(random, 5e-7))));
    expect(isClosedManifold(oriented.triangles)).toBe(true);
  });

  it('drops degenerate and repeated triangles and unused vertices, and keeps colours with their vertices', () => {
    const positions = Float64Array.from([...cube.positions, 0, -1, -1, 7, 7, 7]);
    const triangles = Uint32Array.from([...cube.triangles, 0, 0, 1, 0, 8, 1, ...cube.triangles.slice(0, 3).reverse()]);
    const oriented = orientSurface({ positions, triangles, colors: Float32Array.from(positions, (x) => (x + 1) / 8) });
    expect(oriented).toEqual({ ...cube, colors: Float32Array.from(cube.positions, (x) => (x + 1) / 8) });
  });

  it('alternates solid and cavity among nested shells', () => {
    const nested = scramble(combine(ball(1), ball(3), ball(2)), new Random(1));
    expect(
      windings(
        nested,
        [0, 1.5, 2.5, 3.5].map((x) => [x, 0, 0]),
      ),
    ).toEqual([1, 0, 1, 0]);
  });

  it('keeps crossing parts solid', () => {
    const crossing = combine(ball(1), reversed(ball(0.4, [0.55, 0.55, 0])));
    expect(
      windings(crossing, [
        [0, 0, 0],
        [0.5, 0.5, 0],
        [0.78, 0.78, 0],
      ]),
    ).toEqual([1, 2, 1]);
  });

  it('finds a cavity in a shell with a hole, though both have one', () => {
    const holed = select(combine(reversed(ball(2)), ball(1)), ([x, y]) => Math.hypot(x, y) > 0.3);
    expect(
      windings(holed, [
        [0, 0, 0],
        [1.5, 0, 0],
      ]),
    ).toEqual([0, 1]);
  });

  it('turns a loose concave patch towards the outside', () => {
    const dent = (x: number, y: number, z: number) => 0.7 - Math.hypot(x, y, z - 1);
    const dented = meshIsosurface((x, y, z) => Math.max(Math.hypot(x, y, z) - 1, dent(x, y, z)), UNIT_BOUNDS, 0.15);
    const isPatch = ([x, y, z]: Vec3) => Math.hypot(x, y) < 0.5 && z > 0;
    const patch = mapPoints(select(dented, isPatch), (p) => add(p, [0, 0, -0.001]));
    const oriented = orientSurface(
      combine(
        select(dented, (p) => !isPatch(p)),
        reversed(patch),
      ),
    );
    expect(measureSurface(oriented).volume).toBeCloseTo(measureSurface(dented).volume, 2);
  });

  it('orients the loose faces of a cube', () => {
    const faces = [0, 1, 2, 3, 4, 5].map((i) =>
      mapPoints({ ...cube, triangles: cube.triangles.slice(6 * i, 6 * i + 6) }, (p) => scale(p, 1 + i / 1000)),
    );
    expect(measureSurface(orientSurface(reversed(combine(...faces)))).volume).toBeCloseTo(8.06, 1);
  });
});
