import { describe, expect, it } from 'vitest';
import { lowestAlong } from '../../../src/geometry/resting-planes.js';
import { selectPoints } from '../../../src/geometry/sampling.js';
import { range } from '../../../src/numerics/statistics.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { restShapeFromMask } from '../../../src/pipeline/observe/rest/inflated.js';
import { findFeet } from '../../../src/vision/feet.js';
import { project } from '../../../src/vision/camera.js';
import { toGray } from '../../../src/vision/image.js';
import { drawMask } from '../../geometry/solids.js';
import { paint } from '../../vision/pictures.js';

const limb = (x, y, column, top, bottom) => Math.hypot(x - column, Math.max(0, top - y, y - bottom + 10)) < 10;
/** A trunk on a near leg and a far one, with a tail that hangs and swings. */
const inToy = (swing) => (x, y) =>
  Math.hypot((x - 150) / 90, (y - 90) / 35) < 1 ||
  limb(x, y, 100, 90, 180) ||
  limb(x, y, 170, 90, 160) ||
  limb(x, y, 225 + swing, 90, 150);
const MASK = drawMask(300, 220, inToy(0));
const frames = [0, 4, 8, -4, -8].map((swing) =>
  paint(300, 220, (x, y) => (inToy(swing)(x, y) ? [220, 200, 60] : [70, 70, 70])),
);
const feet = findFeet(toGray(frames[0]), MASK, frames.slice(1).map(toGray));

describe('a standing silhouette', () => {
  it('has feet where it reaches down and stays, and none on a tail that swings', () => {
    const found = feet.toSorted((a, b) => a.x - b.x).map(({ x, y }) => [Math.round(x / 10) * 10, y]);
    expect(found).toEqual([
      [100, 180],
      [170, 160],
    ]);
  });

  it('has them on one floor, and every vertex at the same pixel as before', async () => {
    const [upright, standing] = await Promise.all(
      [[], feet].map((some) => restShapeFromMask(MASK, 0, frames[0], { size: 0.15, vertices: 2000, feet: some })),
    );
    const vertices = range(upright.surface.positions.length / 3);
    const pixelOf = ({ camera, surface }, vertex) => project(camera, pointAt(surface.positions, vertex));
    const stepOf = (rest) => {
      const [near, far] = [100, 170].map((column) => {
        const leg = vertices.filter((vertex) => Math.abs(pixelOf(rest, vertex)[0] - column) < 12);
        return lowestAlong(rest.ground.up, selectPoints(rest.surface.positions, leg));
      });
      return Math.abs(far - near);
    };
    expect(stepOf(upright)).toBeGreaterThan(0.01);
    expect(stepOf(standing)).toBeLessThan(0.001);
    const shifts = vertices.flatMap((v) =>
      [0, 1].map((axis) => pixelOf(standing, v)[axis] - pixelOf(upright, v)[axis]),
    );
    expect(Math.max(...shifts.map(Math.abs))).toBeLessThan(1e-6);
  });
});
