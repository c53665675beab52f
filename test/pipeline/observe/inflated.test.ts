import { describe, expect, it } from 'vitest';
import { boundsOf } from '../../../src/geometry/mesh.js';
import { restShapeFromMask } from '../../../src/pipeline/observe/rest/inflated.js';
import { outlineOf } from '../../../src/pipeline/observe/rest/shape.js';
import { findPitch } from '../../../src/vision/horizon.js';
import { loadOpenCv } from '../../../src/vision/opencv.js';
import { rasterizeCropped } from '../../../src/vision/render/rasterize.js';
import { drawMask } from '../../geometry/solids.js';
import { paint, texture } from '../../vision/pictures.js';

const [WIDTH, HEIGHT, FOCAL_LENGTH] = [400, 300, 300];
const DEGREE = Math.PI / 180;
const MASK = drawMask(WIDTH, HEIGHT, (x, y) => Math.hypot((x - 200) / 25, (y - 150) / 55) < 1);

/** Planks at a slant, seen from one unit above them. */
const floorFrom = (degrees: number) =>
  paint(WIDTH, HEIGHT, (x, y) => {
    const [sin, cos] = [Math.sin(degrees * DEGREE), Math.cos(degrees * DEGREE)];
    const [across, down] = [(x - WIDTH / 2) / FOCAL_LENGTH, (y - HEIGHT / 2) / FOCAL_LENGTH];
    const drop = sin + down * cos;
    if (drop < 0.15) return [128, 128, 128];
    const level = 128 + 50 * Math.sin((25 * (across + 0.3 * (cos - down * sin))) / drop);
    return [level, level, level];
  });
const inflate = (degrees: number) =>
  restShapeFromMask(MASK, 0, floorFrom(degrees), { size: 0.15, vertices: 800, focalLength: FOCAL_LENGTH });

describe("the camera's pitch", () => {
  it.each([15, 35, 55])('is found from the lines of a floor, at %i degrees', async (degrees) => {
    const pitch = findPitch(await loadOpenCv(), floorFrom(degrees), MASK, FOCAL_LENGTH, 26 * DEGREE);
    expect(Math.abs(pitch / DEGREE - degrees)).toBeLessThan(3);
  });

  it('is not guessed from a mottled wall', async () => {
    const wall = paint(WIDTH, HEIGHT, (x, y) => [1, 1, 1].map(() => 128 + 30 * texture(x, y)));
    expect(findPitch(await loadOpenCv(), wall, MASK, FOCAL_LENGTH, 0.3)).toBe(0.3);
  });
});

describe('an inflated silhouette', () => {
  it.each([20, 55])(
    'is closed and faces outward, so that its far side need not be drawn, at %i degrees',
    async (degrees) => {
      const { surface, camera } = await inflate(degrees);
      expect(surface.closed).toBe(true);
      expect(rasterizeCropped(camera, surface).depth).toEqual(
        rasterizeCropped(camera, { ...surface, closed: false }).depth,
      );
    },
  );

  it.each([20, 55])('keeps its outline in a level world, at %i degrees', async (degrees) => {
    const { surface, camera, ground } = await inflate(degrees);
    const wrong = outlineOf(surface, camera).data.filter((inside, pixel) => inside !== MASK.data[pixel]);
    expect(wrong.length).toBeLessThan(0.03 * Math.PI * 25 * 55);
    expect(ground!.up[1]).toBeCloseTo(1);
    expect(Math.abs(Math.asin(-camera.rotation[2][1]) / DEGREE - degrees)).toBeLessThan(3);
  });

  it('stands if it is seen from the side, and lies flat if it is seen from above', async () => {
    const [standing, lying] = await Promise.all(
      [20, 55].map(async (degrees) => {
        const { min, max } = boundsOf((await inflate(degrees)).surface.positions);
        return (max[1] - min[1]) / (max[2] - min[2]);
      }),
    );
    expect(standing).toBeGreaterThan(1.5);
    expect(lying).toBeLessThan(0.35);
  });
});
