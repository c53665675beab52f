import { expect, it } from 'vitest';
import { stuffIsosurface } from '../../../src/geometry/meshing/stuffing.js';
import { embedPoints, interpolate } from '../../../src/geometry/queries/embedding.js';
import { add, distance, dot, normalize, pointAt, scale, type Vec3 } from '../../../src/numerics/vec3.js';
import { forRandom, pointsOf, randomPoint, UNIT_BOUNDS } from '../solids.js';

const SPACING = 0.25;
const volume = stuffIsosurface((x, y, z) => Math.hypot(x, y, z) - 1, UNIT_BOUNDS, SPACING);

it('reproduces linear fields, inside and outside', () => {
  forRandom(10, (random) => {
    const [offset, ...rows] = [0, 1, 2, 3].map(() => randomPoint(random));
    const field = (p: Vec3) => add(offset, rows.map((row) => dot(row, p)) as Vec3);
    const points = random.normals(300);
    const values = interpolate(embedPoints(volume, points), pointsOf(volume.positions).flatMap(field));
    pointsOf(points).forEach((p, i) => expect(distance(pointAt(values, i), field(p))).toBeLessThan(1e-10));
  });
});

it('does not extrapolate for points inside, even on vertices', () => {
  forRandom(5, (random) => {
    const inside = Array.from({ length: 200 }, () => randomPoint(random, 0.55)).flat();
    const { weights } = embedPoints(volume, Float64Array.from([...inside, ...volume.positions]));
    expect(Math.min(...weights)).toBeGreaterThan(-1e-8);
  });
});

it('ties a point outside to a tetrahedron at the nearest part of the boundary', () => {
  forRandom(20, (random) => {
    const foot = normalize(randomPoint(random));
    const { corners, weights } = embedPoints(volume, Float64Array.from(scale(foot, 1.2)));
    expect(weights.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    for (const vertex of corners) expect(distance(pointAt(volume.positions, vertex), foot)).toBeLessThan(2 * SPACING);
  });
});
