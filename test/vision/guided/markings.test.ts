import { describe, expect, it } from 'vitest';
import { meshIsosurface } from '../../../src/geometry/meshing/isosurface.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import { Guide } from '../../../src/vision/guided/guide.js';
import { Markings } from '../../../src/vision/guided/markings.js';
import { loadOpenCv } from '../../../src/vision/opencv.js';
import { paint } from '../pictures.js';

const cv = await loadOpenCv();
const camera = lookAt({ width: 240, height: 240 }, 500, [0, 0, 6], [0, 0, 0]);
const globe = meshIsosurface((x, y, z) => Math.hypot(x, y, z) - 1, { min: [-1, -1, -1], max: [1, 1, 1] }, 0.1);
const guide = new Guide(camera, globe);

const picture = (darkness: (x: number, y: number) => number, light = 1) =>
  paint(240, 240, (x, y) => [200, 170, 40].map((level) => light * level * (1 - 0.85 * darkness(x, y))));
const eyeAt = (column: number, row: number) => (x: number, y: number) =>
  Math.min(1, Math.max(0, 30.5 - Math.hypot(x - column, y - row)));
const markingsOf = (image) => new Markings(cv, image, guide.mask(), guide);

describe('the markings of a plain object', () => {
  const markings = markingsOf(picture(eyeAt(120, 120)));

  it('are found on the rim of an eye that is 9 pixels from the guide, in other light', () => {
    const edges = markings.find(picture(eyeAt(128, 124), 0.8), guide, 100);
    expect(edges.length).toBeGreaterThan(15);
    for (const { point, x, y, normal } of edges) {
      const [restX, restY] = project(camera, pointAt(markings.points, point - 100));
      expect(Math.abs(Math.hypot(x - 128, y - 124) - Math.hypot(restX - 120, restY - 120))).toBeLessThan(0.5);
      expect(Math.abs((x - restX) * normal!.y - (y - restY) * normal!.x)).toBeLessThan(1e-6);
    }
  });

  it('are not found on a finger that covers them', () => {
    const finger = paint(240, 240, (x) => (Math.abs(x - 120) < 36 ? [215, 160, 135] : [200, 170, 40]));
    expect(markings.find(finger, guide, 0)).toEqual([]);
  });

  it('are not taken from shading, or from stripes that could be mistaken for each other', () => {
    expect(markingsOf(picture((x) => 0.4 + 0.4 * Math.sin(x / 20))).points).toHaveLength(0);
    expect(markingsOf(picture((x) => Number(x % 10 < 5))).points).toHaveLength(0);
  });
});
