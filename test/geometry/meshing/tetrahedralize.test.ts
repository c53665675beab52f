import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import type { Surface, Volume } from '../../../src/geometry/mesh.js';
import { meshIsosurface } from '../../../src/geometry/meshing/isosurface.js';
import { findHinges, findPieces } from '../../../src/geometry/meshing/pieces.js';
import { tetrahedralize } from '../../../src/geometry/meshing/tetrahedralize.js';
import { rotate, rotationAbout } from '../../../src/geometry/pose.js';
import { embedPoints } from '../../../src/geometry/queries/embedding.js';
import { measureSurface } from '../../../src/geometry/surface/facets.js';
import { Random } from '../../../src/numerics/random.js';
import { scale, type Vec3 } from '../../../src/numerics/vec3.js';
import { ball, combine, cuboid, forRandom, mapPoints, randomPoint, scramble, UNIT_BOUNDS } from '../solids.js';

const cube = cuboid([-1, -1, -1], [1, 1, 1]);
const pieceVolumes = (volume: Volume) => findPieces(volume).volumes;

/** The least barycentric weight of some points: not below zero if all are inside, and -1 at a tetrahedron's height away. */
const leastWeight = (volume: Volume, points: Vec3[]) =>
  Math.min(...embedPoints(volume, Float64Array.from(points.flat())).weights);

function expectOnePiece(volume: Volume, size: number, tolerance: number) {
  expect(pieceVolumes(volume)).toHaveLength(1);
  expect(Math.abs(pieceVolumes(volume)[0] / size - 1)).toBeLessThan(tolerance);
}

describe('tetrahedralize', () => {
  it('comes within a tenth of the requested count, even for boxes along the lattice', () => {
    forRandom(5, (random) => {
      const vertices = Math.round(random.uniform(200, 1500));
      const surface = random.index(2) ? cube : cuboid([0, 0, 0], [1, random.uniform(0.3, 1), random.uniform(1, 5)]);
      expect(Math.abs(tetrahedralize(surface, { vertices }).positions.length / 3 / vertices - 1)).toBeLessThan(0.1);
    });
  });

  it.each([1e-6, 1, 1e6])('fills a scrambled ball of radius %d', (radius) => {
    const volume = tetrahedralize(scramble(ball(radius), new Random(1)), { vertices: 800 });
    expectOnePiece(volume, measureSurface(ball(radius)).volume, 0.04);
  });

  it.each<[string, Surface, number]>([
    ['a cube with a face missing', { ...cube, triangles: cube.triangles.subarray(6) }, 8],
    ['crossing cubes', combine(cube, cuboid([0, 0, 0], [2, 2, 2])), 15],
    ['cubes that share a face', combine(cube, cuboid([1, -1, -1], [3, 1, 1])), 16],
    ['a hollow cube', combine(cube, cuboid([-0.6, -0.6, -0.6], [0.6, 0.6, 0.6])), 8 - 1.2 ** 3],
    ['a cube with a crumb beside it', combine(cube, ball(0.2, [2, 0, 0])), 8],
  ])('fills %s', (_, surface, size) => {
    expectOnePiece(tetrahedralize(surface, { vertices: 1500 }), size, 0.06);
  });

  it('keeps separate bodies separate', () => {
    expect(pieceVolumes(tetrahedralize(combine(ball(1), ball(0.6, [3, 0, 0])), { vertices: 600 }))).toHaveLength(2);
  });

  it.each<[string, Vec3]>([
    ['a corner', [1, 1, 1]],
    ['an edge', [1, 1, -1]],
  ])('joins cubes that touch at %s through faces', (_, [x, y, z]) => {
    const volume = tetrahedralize(combine(cube, cuboid([x, y, z], [x + 2, y + 2, z + 2])), { vertices: 1000 });
    expectOnePiece(volume, 16, 0.1);
  });

  it('leaves no hinge among balls that nearly touch', () => {
    forRandom(5, (random) => {
      const balls = Array.from({ length: 6 }, () => ball(random.uniform(0.2, 0.5), randomPoint(random, 0.7)));
      const volume = tetrahedralize(combine(...balls), { vertices: 300 });
      expect(findHinges(volume, findPieces(volume))).toEqual([]);
      expect(new Set(volume.tetrahedra).size).toBe(volume.positions.length / 3);
    });
  });

  it('does not break a narrow neck', () => {
    const dumbbell = (x: number, y: number, z: number) =>
      Math.min(
        Math.hypot(Math.abs(x) - 0.6, y, z) - 0.35,
        Math.hypot(Math.max(Math.abs(x) - 0.6, 0), y - 0.07, z) - 0.04,
      );
    const volume = tetrahedralize(meshIsosurface(dumbbell, UNIT_BOUNDS, 0.04), { vertices: 300 });
    expect(pieceVolumes(volume)).toHaveLength(1);
    expect(
      leastWeight(volume, [
        [-0.6, 0, 0],
        [0.6, 0, 0],
      ]),
    ).toBeGreaterThan(-1e-8);
  });

  it.each<[string, Surface]>([
    ['no triangles', { positions: new Float64Array(), triangles: new Uint32Array() }],
    ['a point', cuboid([1, 1, 1], [1, 1, 1])],
    ['a tilted sheet', mapPoints(cube, ([x, y]) => [x, y, x + 2 * y])],
    ['a vertex that is not a number', cuboid([0, 0, 0], [1, 1, NaN])],
  ])('refuses %s', (_, surface) => {
    expect(() => tetrahedralize(surface, { vertices: 500 })).toThrow(InputError);
  });

  it.each([0, NaN])('refuses to make %d vertices', (vertices) => {
    expect(() => tetrahedralize(cube, { vertices })).toThrow(InputError);
  });
});

describe('tetrahedralize with keepThinParts', () => {
  const fin = cuboid([0.5, -0.5, -0.01], [2.5, 0.5, 0.01]);
  const alongX = (y: number): Vec3[] => Array.from({ length: 15 }, (_, i) => [1 + i / 10, y, 0]);

  it.each<[string, Surface, Vec3[]]>([
    ['a fin', fin, [-0.4, 0, 0.4].flatMap(alongX)],
    ['a fin with no thickness', { ...fin, triangles: fin.triangles.subarray(0, 6) }, [-0.4, 0, 0.4].flatMap(alongX)],
    ['a stem', cuboid([0.5, -0.01, -0.01], [2.5, 0.01, 0.01]), alongX(0)],
    ['a stem with a head', combine(cuboid([0.5, -0.01, -0.01], [2.5, 0.01, 0.01]), ball(0.4, [2.7, 0, 0])), alongX(0)],
  ])('keeps %s at any angle to the lattice', (_, part, points) => {
    forRandom(2, (random) => {
      const rotation = rotationAbout(scale(randomPoint(random), 3));
      const turn = (p: Vec3) => rotate(rotation, p);
      const volume = tetrahedralize(mapPoints(combine(ball(1), part), turn), { vertices: 1000, keepThinParts: true });
      expect(pieceVolumes(volume)).toHaveLength(1);
      expect(leastWeight(volume, points.map(turn))).toBeGreaterThan(-0.5);
    });
  });

  it('leaves thick parts as they are, sharp edges and crossings included', () => {
    const surface = combine(cube, cuboid([0.9, -0.5, -0.5], [2, 0.5, 0.5]));
    expect(tetrahedralize(surface, { vertices: 800, keepThinParts: true })).toEqual(
      tetrahedralize(surface, { vertices: 800 }),
    );
  });

  it('meshes a plate that is thin all over', () => {
    const volume = tetrahedralize(cuboid([0, 0, 0], [1, 1, 0.002]), { vertices: 1000, keepThinParts: true });
    expect(pieceVolumes(volume)).toHaveLength(1);
    expect(Math.abs(volume.positions.length / 3000 - 1)).toBeLessThan(0.15);
  });
});
