import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { boundsOf } from '../../../src/geometry/mesh.js';
import { TriangleTree } from '../../../src/geometry/queries/triangle-tree.js';
import { areaVector, centroidOf, cornersOf, measureSurface } from '../../../src/geometry/surface/facets.js';
import { distance, dot, normalize, subtract, type Vec3 } from '../../../src/numerics/vec3.js';
import { inflateSilhouette } from '../../../src/vision/masks/inflate.js';
import { drawMask, eulerCharacteristic, forRandom, isClosedManifold, pointsOf } from '../../geometry/solids.js';

describe('inflateSilhouette', () => {
  const center: Vec3 = [110, 90.3, 0];
  const disc = inflateSilhouette(
    drawMask(240, 180, (x, y) => distance([x, y, 0], center) < 80),
    { vertices: 4000 },
  );

  it('turns a disc into a ball with about the requested number of vertices', () => {
    expect(Math.abs(disc.positions.length / 3 / 4000 - 1)).toBeLessThan(0.1);
    expect(Math.max(...pointsOf(disc.positions).map((p) => Math.abs(distance(p, center) - 80)))).toBeLessThan(0.3);
    expect(eulerCharacteristic(disc.triangles)).toBe(2);
  });

  it('has no stair or crease along the rim, and no bump elsewhere', () => {
    for (let triangle = 0; triangle < disc.triangles.length / 3; triangle++) {
      const corners = cornersOf(disc, triangle);
      const cosine = dot(normalize(areaVector(corners)), normalize(subtract(centroidOf(corners), center)));
      const degreesAllowed = corners.some(([, , z]) => z === 0) ? 3 : 12;
      expect(cosine).toBeGreaterThan(Math.cos((degreesAllowed * Math.PI) / 180));
    }
  });

  it('follows holes, separate pieces and a stem of three pixels to within a pixel', () => {
    const depthIn = (x: number, y: number) =>
      Math.max(
        15 - Math.abs(Math.hypot(x - 50, y - 50) - 25),
        Math.min(1.5 - Math.abs(y - 50 - 0.2 * (x - 80)), x - 80, 150 - x),
        12 - Math.hypot(x - 150, y - 64),
        10 - Math.hypot(x - 140, y - 20),
      );
    const surface = inflateSilhouette(
      drawMask(180, 100, (x, y) => depthIn(x, y) > 0),
      { vertices: 1500 },
    );
    expect(isClosedManifold(surface.triangles)).toBe(true);
    expect(eulerCharacteristic(surface.triangles)).toBe(2);
    const tree = new TriangleTree(surface);
    const wrong = drawMask(180, 100, (x, y) => {
      const isCovered = tree.raycast([x, y, -1000], [0, 0, 1]) !== undefined;
      return isCovered ? depthIn(x, y) < -1 : depthIn(x, y) > 1;
    });
    expect(wrong.data.indexOf(1)).toBe(-1);
  });

  it('closes a silhouette that fills the picture', () => {
    const surface = inflateSilhouette(
      drawMask(60, 40, () => true),
      { vertices: 800 },
    );
    const { min, max } = boundsOf(surface.positions);
    expect(isClosedManifold(surface.triangles)).toBe(true);
    [min[0], min[1], max[0] - 60, max[1] - 40].forEach((gap) => expect(Math.abs(gap)).toBeLessThan(1));
    expect(min[2]).toBe(-max[2]);
  });

  it('gives a closed, outward manifold for any mask', () => {
    forRandom(40, (random) => {
      const density = random.uniform(0.1, 0.9);
      const mask = drawMask(
        1 + random.index(30),
        1 + random.index(30),
        (x, y) => x + y < 2 || random.uniform() < density,
      );
      const surface = inflateSilhouette(mask, { vertices: 50 + random.index(1000) });
      expect(isClosedManifold(surface.triangles)).toBe(true);
      expect(measureSurface(surface).volume).toBeGreaterThan(0);
      expect(new Set(surface.triangles).size).toBe(surface.positions.length / 3);
    });
  });

  it('refuses an empty mask, and a count that is no number', () => {
    expect(() =>
      inflateSilhouette(
        drawMask(9, 9, () => false),
        { vertices: 100 },
      ),
    ).toThrow(InputError);
    expect(() =>
      inflateSilhouette(
        drawMask(9, 9, () => true),
        { vertices: NaN },
      ),
    ).toThrow(InputError);
  });
});
