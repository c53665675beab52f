import { describe, expect, it } from 'vitest';
import { mean, range } from '../../src/numerics/statistics.js';
import { pixelDistance } from '../../src/vision/image.js';
import { loadOpenCv } from '../../src/vision/opencv.js';
import {
  applyHomography,
  composeHomographies,
  invertHomography,
  measureShake,
  stabilized,
  type Homography,
} from '../../src/vision/stabilization/index.js';
import { drawMask } from '../geometry/solids.js';
import { paint, streamOf, texture } from './pictures.js';

const cv = await loadOpenCv();
const [WIDTH, HEIGHT] = [240, 180];
const STILL = range(5).map(() => Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1));
const SHAKE = [0, 0.2, 1, -0.6, 0].map((t) =>
  Float64Array.of(1 + 0.01 * t, -0.02 * t, 9 * t, 0.02 * t, 1, -7 * t, 8e-5 * t, -5e-5 * t, 1),
);
const inToy = (x: number, y: number) => Math.hypot((x - 120) / 85, (y - 90) / 65) < 1;
const TOY = drawMask(WIDTH, HEIGHT, inToy);
const wallpaper = (x: number, y: number) => 120 + 20 * texture(0.7 * x, 0.7 * y);
const plain = () => 120;

/** A large toy, with stronger texture than its background, that slides sideways. */
function shoot(H: Homography, slide: number, background: (x: number, y: number) => number) {
  const inverse = invertHomography(H);
  return paint(WIDTH, HEIGHT, (u, v) => {
    const { x, y } = applyHomography(inverse, { x: u, y: v });
    const level = inToy(x - slide, y) ? 130 + 40 * texture(y + 300, x - slide) : background(x, y);
    return [level, level, level];
  });
}
const film = (path: Homography[], background: (x: number, y: number) => number) =>
  streamOf(path.map((H, frame) => shoot(H, 2 * frame, background)));

describe('homographies', () => {
  it('compose from the inside out, and invert', () => {
    const [outer, inner, pixel] = [SHAKE[2], SHAKE[3], { x: 31, y: 140 }];
    const both = composeHomographies(outer, inner);
    const moved = applyHomography(outer, applyHomography(inner, pixel));
    expect(pixelDistance(applyHomography(both, pixel), moved)).toBeLessThan(1e-9);
    expect(pixelDistance(applyHomography(invertHomography(both), moved), pixel)).toBeLessThan(1e-9);
  });
});

describe('measuring shake', () => {
  describe.each([
    ['known', TOY],
    ['unknown', undefined],
  ])('with the object %s', (_, object) => {
    it('recovers the motion of the camera', async () => {
      const path = (await measureShake(cv, film(SHAKE, wallpaper), object))!;
      expect(path).toHaveLength(SHAKE.length);
      for (const pixel of [
        { x: 20, y: 20 },
        { x: 120, y: 90 },
        { x: 220, y: 160 },
      ])
        SHAKE.forEach((H, frame) =>
          expect(pixelDistance(applyHomography(path[frame], pixel), applyHomography(H, pixel))).toBeLessThan(0.3),
        );
    });

    it('finds none with a still camera', async () => {
      expect(await measureShake(cv, film(STILL, wallpaper), object)).toBeUndefined();
    });

    it('does not take an object on a plain background for shake', async () => {
      expect(await measureShake(cv, film(STILL, plain), object)).toBeUndefined();
    });
  });

  it('holds the last map over a frame that shows nothing', async () => {
    const frames = SHAKE.map((H) => shoot(H, 0, wallpaper));
    frames[3].data.fill(0);
    const path = (await measureShake(cv, streamOf(frames), TOY))!;
    expect(path[3]).toEqual(path[2]);
    expect(pixelDistance(applyHomography(path[4], { x: 120, y: 90 }), { x: 120, y: 90 })).toBeLessThan(0.3);
  });
});

describe('stabilization a frame', () => {
  it('puts it back on the first', () => {
    const zoom = Float64Array.of(1.5, 0, -20, 0, 1.5, -10, 0, 0, 1);
    const first = shoot(STILL[0], 0, wallpaper);
    const back = stabilized(cv, shoot(zoom, 0, wallpaper), zoom);
    const inView = range(100 * 100).map((i) => 3 * ((20 + Math.floor(i / 100)) * WIDTH + 20 + (i % 100)));
    expect(mean(inView.map((at) => Math.abs(back.data[at] - first.data[at])))).toBeLessThan(1.5);
  });
});
