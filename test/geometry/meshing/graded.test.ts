import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { ElasticBody } from '../../../src/fem/body.js';
import { patchWhere, spreadOver } from '../../../src/fem/loads.js';
import { Minimizer } from '../../../src/fem/minimizer.js';
import { boundsOf, type Surface, type Volume } from '../../../src/geometry/mesh.js';
import { dihedralAngles } from '../../../src/geometry/meshing/dihedral.js';
import { tetrahedralizeGraded } from '../../../src/geometry/meshing/graded/index.js';
import { findPieces } from '../../../src/geometry/meshing/pieces.js';
import { tetrahedralize } from '../../../src/geometry/meshing/tetrahedralize.js';
import { rotate, rotationAbout } from '../../../src/geometry/pose.js';
import { boundaryTriangles, tetrahedronVolumes } from '../../../src/geometry/volume.js';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { innerProduct } from '../../../src/numerics/vector.js';
import {
  ball,
  combine,
  cuboid,
  eulerCharacteristic,
  forRandom,
  isClosedManifold,
  mapPoints,
  pointsOf,
  randomPoint,
  scramble,
} from '../solids.js';

const HEAD = { radius: 0.3, height: 1.3 };
const head = ball(HEAD.radius, [0, HEAD.height, 0]);
const stem = (side: number, top = 1.1) => cuboid([-side / 2, -0.1, -side / 2], [side / 2, top, side / 2]);
const SIDE = 0.04;
const flower = combine(head, stem(SIDE));

/** How far the head gives to a sideways force with the stem clamped at y = 0, as a share of what Euler-Bernoulli says. */
function complianceShare(volume: Volume): number {
  const body = new ElasticBody(volume, { young: 1, poisson: 0.4, density: 1 });
  const minimizer = new Minimizer(
    body,
    Uint8Array.from(pointsOf(volume.positions), ([, y]) => +(y <= 0)),
  );
  minimizer.factor([body], new Float64Array(volume.positions.length));
  const free = HEAD.height - HEAD.radius;
  const patch = patchWhere(volume.positions, body.masses, ([, y]) => y > free);
  const forces = spreadOver(patch, [1, 0, 0], new Float64Array(volume.positions.length));
  // The integral of (height - y)^2 / EI along the stem, with I = side^4 / 12.
  const exact = (HEAD.height ** 3 - (HEAD.height - free) ** 3) / 3 / (SIDE ** 4 / 12);
  return innerProduct(forces, minimizer.linearResponse(forces)) / exact;
}

function expectSound(volume: Volume, vertices: number) {
  expect(volume.positions.length / 3).toBeLessThanOrEqual(1.3 * vertices);
  expect(findPieces(volume).volumes).toHaveLength(1);
  expect(Math.min(...tetrahedronVolumes(volume))).toBeGreaterThan(0);
  const angles = range(volume.tetrahedra.length / 4).flatMap((t) =>
    dihedralAngles(range(4).map((corner) => pointAt(volume.positions, volume.tetrahedra[4 * t + corner]))),
  );
  expect(angles.filter((angle) => angle < 7 || angle > 165)).toEqual([]);
}

describe('tetrahedralizeGraded', () => {
  it('lets a stem bend about as beam theory says, where the uniform mesh is several times too stiff', () => {
    expect(complianceShare(tetrahedralize(flower, { vertices: 2000, keepThinParts: true }))).toBeLessThan(0.3);
    expect(Math.abs(complianceShare(tetrahedralizeGraded(flower, 2000)) - 1)).toBeLessThan(0.25);
  });

  it('makes a conforming mesh of well-shaped elements, however the solid is turned', () => {
    forRandom(3, (random) => {
      const rotation = rotationAbout(randomPoint(random, 2));
      const volume = tetrahedralizeGraded(
        mapPoints(flower, (point) => rotate(rotation, point)),
        1000,
      );
      expectSound(volume, 1000);
      // A face that met no whole face of a neighbour would count as boundary, which would then be no sphere.
      expect(isClosedManifold(boundaryTriangles(volume))).toBe(true);
      expect(eulerCharacteristic(boundaryTriangles(volume))).toBe(2);
    });
  });

  it.each<[string, Surface]>([
    ['a stem too thin to resolve', combine(head, stem(0.002))],
    ['a wide sheet', combine(head, cuboid([-0.5, -0.1, -0.001], [0.5, 1.1, 0.001]))],
    ['a stem that stops just short of its head', combine(head, stem(0.02, 0.985))],
    ['a scrambled surface', scramble(flower, new Random(1))],
  ])('keeps %s, in one piece', (_, surface) => {
    const volume = tetrahedralizeGraded(surface, 700);
    expectSound(volume, 700);
    expect(boundsOf(volume.positions).min[1]).toBeLessThan(-0.05);
    expect(boundsOf(volume.positions).max[1]).toBeGreaterThan(1.5);
  });

  it('gives the same mesh every time', () => {
    expect(tetrahedralizeGraded(flower, 300)).toEqual(tetrahedralizeGraded(flower, 300));
  });

  it('gives a solid without thin parts the uniform mesh', () => {
    expect(tetrahedralizeGraded(head, 500)).toEqual(tetrahedralize(head, { vertices: 500, keepThinParts: true }));
  });

  it('refuses a surface that encloses nothing', () => {
    expect(() => tetrahedralizeGraded(cuboid([0, 0, 0], [1, 1, 0]), 500)).toThrow(InputError);
  });
});
