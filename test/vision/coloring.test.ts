import { expect, it } from 'vitest';
import type { Surface } from '../../src/geometry/mesh.js';
import { colorAt } from '../../src/geometry/surface/color-at.js';
import { subdivide } from '../../src/geometry/surface/subdivide.js';
import { range } from '../../src/numerics/statistics.js';
import { pointAt, type Vec3 } from '../../src/numerics/vec3.js';
import { lookAt, project } from '../../src/vision/camera.js';
import { colorFromImage } from '../../src/vision/coloring.js';
import type { RgbImage } from '../../src/vision/image.js';
import { blankImage, drawSurface } from '../../src/vision/render/draw.js';
import { rasterize, silhouette } from '../../src/vision/render/rasterize.js';
import { cutTexture } from '../../src/vision/texture/cut.js';
import { ball, combine, cuboid, mapPoints, reversed } from '../geometry/solids.js';
import { paint } from './pictures.js';

const SIDE = 160;
const viewFrom = (eye: Vec3) => lookAt({ width: SIDE, height: SIDE }, 250, eye, [0, 0, 0]);
const camera = viewFrom([0, 0, 4]);
const BALL = subdivide(ball(1));
const stripe = (x: number) => (x % 8 < 4 ? 60 : 220);

/** Filmed before a blue that no object has, and that spills a pixel into the mask. */
function filmed(surface: Surface, color: (x: number, y: number) => number[]): Surface {
  const mask = silhouette(rasterize(camera, surface.positions, surface.triangles));
  const image = paint(SIDE, SIDE, (x, y) =>
    [-1, 1, -SIDE, SIDE].every((step) => mask.data[Math.floor(y) * SIDE + Math.floor(x) + step])
      ? color(x, y)
      : [0, 0, 255],
  );
  const colors = colorFromImage(surface, camera, image, mask);
  const texture = { ...cutTexture(surface, colors, camera, image, mask), jpeg: new Uint8Array() };
  return { ...surface, colors, filmed: true, texture };
}

function seenFrom(eye: Vec3, surface: Surface) {
  const image = blankImage(camera, [0, 0, 0]);
  drawSurface(image, viewFrom(eye), surface);
  return image;
}

const redAt = ({ data }: RgbImage, x: number, y: number) => data[3 * (Math.floor(y) * SIDE + Math.floor(x))];
const MIDDLE = range(30).map((i) => 65 + i);

it.each([
  ['a ball', BALL],
  ['a ball turned inside out', reversed(BALL)],
  ['a thin, tilted disc', mapPoints(BALL, ([x, y, z]) => [x, y, 0.03 * z + 0.3 * x])],
])('gives %s the picture in front, no pattern behind, and no background', (_, shape) => {
  const surface = filmed(shape, (x) => [stripe(x), 100, 0]);
  const [front, back] = [seenFrom([0, 0, 4], surface), seenFrom([0, 0, -4], surface)];
  for (const x of MIDDLE) {
    expect(Math.abs(redAt(front, x, 80) - stripe(x))).toBeLessThan(14);
    expect(Math.abs(redAt(back, x, 80) - redAt(back, x + 4, 80))).toBeLessThan(4);
    expect(Math.abs(redAt(back, x, 80) - 140)).toBeLessThan(30);
  }
  for (const { data } of [front, back, seenFrom([4, 0, 0], surface)])
    expect(Math.max(...data.filter((_, i) => i % 3 === 2))).toBeLessThan(10);
});

it('keeps the picture in place on large triangles, in perspective', () => {
  const box = mapPoints(cuboid([-0.8, -0.8, -0.3], [0.8, 0.8, 0.3]), ([x, y, z]) => [x, y, z + 0.3 * x]);
  const surface = filmed(box, (x) => [stripe(x), 100, 0]);
  const { triangle, barycentric } = rasterize(camera, box.positions, box.triangles);
  const color = new Float64Array(3);
  // The face's greatest depth over its least.
  const widestTexel = 3.94 / 3.46;
  for (const x of MIDDLE) {
    const pixel = 80 * SIDE + x;
    colorAt(surface, triangle[pixel], ...pointAt(barycentric, pixel), color);
    // Interpolated there and back, a pixel takes s / 4 of its neighbour's colour, for texels s pixels wide.
    expect(Math.abs(Math.round(255 * color[0]) - stripe(x))).toBeLessThanOrEqual((widestTexel * (220 - 60)) / 4);
  }
});

it('leaves no streaks or seam at the rim', () => {
  const surface = filmed(BALL, (_, y) => [stripe(y), 100, 0]);
  const side = seenFrom([4, 0, 0], surface);
  // The camera saw what lies left of the middle.
  for (const x of range(30).map((i) => 58 + i)) {
    for (const y of MIDDLE) expect(Math.abs(redAt(side, x, y) - redAt(side, x, y + 4))).toBeLessThan(10);
  }
  expect(Math.abs(redAt(side, 32, 78) - redAt(side, 32, 82))).toBeGreaterThan(60);
});

it('keeps a part in front off the part that it hides', () => {
  const surface = filmed(combine(BALL, ball(0.2, [0, 0, 1.5])), (x, y) => [
    Math.hypot(x - 80, y - 80) < 20 ? 255 : 0,
    100,
    0,
  ]);
  const eye: Vec3 = [3.5, 0, 4.5];
  const [hidden, hiding] = [1, 1.5].map((z) => {
    const [x, y] = project(viewFrom(eye), [0, 0, z]);
    return redAt(seenFrom(eye, surface), x, y);
  });
  expect(hidden).toBeLessThan(15);
  expect(hiding).toBeGreaterThan(150);
});

it('gives the mean colour to a shape of which no triangle is whole in the picture', () => {
  const { colors } = filmed(cuboid([-9, -0.5, -1], [9, 0.5, 0]), () => [200, 100, 0]);
  expect(Math.abs(colors![0] - 200 / 255)).toBeLessThan(0.05);
});
