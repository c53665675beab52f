import { describe, expect, it } from 'vitest';
import { TriangleTree } from '../../../src/geometry/queries/triangle-tree.js';
import { cornersOf } from '../../../src/geometry/surface/facets.js';
import { add, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../../../src/numerics/vec3.js';
import { ball, combine, cuboid, forRandom, pointsOf, randomPoint, reversed } from '../solids.js';

const cube = cuboid([-1, -1, -1], [1, 1, 1]);
const sphere = ball(1);

describe('TriangleTree', () => {
  it('finds the point of a triangle that no corner leads closer from', () => {
    forRandom(200, (random) => {
      const surface = { positions: random.normals(9), triangles: Uint32Array.of(0, 1, 2) };
      const p = randomPoint(random, 2);
      const hit = new TriangleTree(surface).closestPoint(p);
      const corners = cornersOf(surface, 0);
      const blended = corners.map((corner, i) => scale(corner, hit.barycentric[i])).reduce(add);
      expect(distance(blended, hit.point)).toBeLessThan(1e-12);
      expect(Math.min(...hit.barycentric)).toBeGreaterThan(-1e-12);
      expect(hit.distance).toBeCloseTo(distance(p, hit.point), 12);
      for (const corner of corners) expect(dot(subtract(p, hit.point), subtract(corner, hit.point))).toBeLessThan(1e-9);
    });
  });

  it('agrees with testing every triangle, and leaves its input alone', () => {
    forRandom(30, (random) => {
      const positions = random.normals(9 * 60);
      const triangles = Uint32Array.from(random.permutation(180));
      const before = { positions: positions.slice(), triangles: triangles.slice() };
      const tree = new TriangleTree({ positions, triangles });
      const singles = Array.from(
        { length: 60 },
        (_, t) => new TriangleTree({ positions, triangles: triangles.subarray(3 * t, 3 * t + 3) }),
      );
      const [p, direction] = [randomPoint(random, 2), randomPoint(random)];
      const distances = singles.map((single) => single.closestPoint(p).distance);
      const ranges = singles.map((single) => single.raycast(p, direction)?.distance ?? Infinity);
      expect(tree.closestPoint(p).triangle).toBe(distances.indexOf(Math.min(...distances)));
      expect(tree.raycast(p, direction)?.distance ?? Infinity).toBe(Math.min(...ranges));
      expect({ positions, triangles }).toEqual(before);
    });
  });

  it('measures to triangles that have collapsed to a segment or a point', () => {
    const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0, 9, 9, 9);
    const tree = new TriangleTree({ positions, triangles: Uint32Array.of(0, 1, 2, 3, 3, 3) });
    expect(tree.closestPoint([1.5, 2, 0]).distance).toBeCloseTo(2, 12);
    expect(tree.closestPoint([9, 9, 8]).distance).toBe(1);
  });

  it('hits either side, measuring in lengths whatever the length of the direction', () => {
    const tree = new TriangleTree(cube);
    expect(tree.raycast([0, 0, -4], [0, 0, 5])).toMatchObject({ point: [0, 0, -1], distance: 3 });
    expect(tree.raycast([0, 0, 0], [0.1, 0, 0])).toMatchObject({ point: [1, 0, 0], distance: 1 });
    expect(tree.raycast([0, 0, -4], [0, 0, -1])).toBeUndefined();
    expect(tree.raycast([2, 0, -4], [0, 0, 1])).toBeUndefined();
  });

  it('lets no ray slip through a vertex', () => {
    const tree = new TriangleTree(sphere);
    for (const vertex of pointsOf(sphere.positions)) {
      expect(tree.raycast([0, 0, 0], vertex)?.distance).toBeCloseTo(length(vertex), 8);
    }
  });

  it('winds once around the inside, and backwards for an inverted surface', () => {
    const [outward, inward] = [new TriangleTree(sphere), new TriangleTree(reversed(sphere))];
    forRandom(100, (random) => {
      const direction = normalize(randomPoint(random));
      const inside = scale(direction, random.uniform(0, 0.95));
      expect(Math.abs(outward.windingNumber(inside) - 1)).toBeLessThan(0.05);
      expect(Math.abs(inward.windingNumber(inside) + 1)).toBeLessThan(0.05);
      expect(Math.abs(outward.windingNumber(scale(direction, random.uniform(1.01, 3))))).toBeLessThan(0.05);
    });
  });

  it('loses a sixth of the winding with one face of a cube', () => {
    const tree = new TriangleTree({ ...cube, triangles: cube.triangles.subarray(6) });
    expect(tree.windingNumber([0, 0, 0])).toBeCloseTo(5 / 6, 10);
  });

  it('counts whole windings of closed surfaces, also where they overlap or face inward', () => {
    const tree = new TriangleTree(combine(cube, ball(0.8, [0.7, 0, 0]), reversed(ball(0.4, [-0.5, 0, 0]))));
    forRandom(300, (random) => {
      const p = randomPoint(random, 1.5);
      expect(Math.abs((tree.wholeWindingNumber(p) ?? NaN) - tree.windingNumber(p))).toBeLessThan(0.1);
    });
  });

  it('gives no whole winding number on the surface, in line with an edge, or with a hole', () => {
    const tree = new TriangleTree(cube);
    expect(tree.wholeWindingNumber([0, 0.1, 0.2])).toBe(1);
    expect(tree.wholeWindingNumber([1, 0.1, 0.2])).toBeUndefined();
    expect(tree.wholeWindingNumber([0, 1, 0.2])).toBeUndefined();
    expect(tree.wholeWindingNumber([0, 0, 0])).toBeUndefined();
    const open = new TriangleTree({ ...cube, triangles: cube.triangles.subarray(6) });
    expect(open.wholeWindingNumber([0, 0.1, 0.2])).toBeUndefined();
  });

  it('looks no farther than its reach', () => {
    const tree = new TriangleTree(cube);
    expect([Infinity, 4, 2].map((reach) => tree.distanceTo([0, 0, -4], reach))).toEqual([3, 3, 2]);
    expect([4, 2].map((reach) => tree.raycast([0, 0, -4], [0, 0, 5], reach)?.distance)).toEqual([3, undefined]);
  });

  it('finds nothing in an empty surface', () => {
    const tree = new TriangleTree({ positions: [], triangles: [] });
    const origin: Vec3 = [0, 0, 0];
    expect(tree.raycast(origin, [1, 0, 0])).toBeUndefined();
    expect(tree.windingNumber(origin)).toBe(0);
    expect(() => tree.closestPoint(origin)).toThrow(RangeError);
  });
});
