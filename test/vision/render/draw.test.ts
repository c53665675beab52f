import { describe, expect, it } from 'vitest';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { lookAt, resizeCamera } from '../../../src/vision/camera.js';
import { blankImage, drawDot, drawLine, drawSurface, layerOf, sideBySide } from '../../../src/vision/render/draw.js';
import { rasterize, silhouette } from '../../../src/vision/render/rasterize.js';
import { uncropped } from '../../../src/vision/segmentation/rectangles.js';
import { gridVolume } from '../../fem/bar.js';

const size = { width: 40, height: 30 };
const camera = lookAt(size, 20, [0, 0, 2], [0, 0, 0]);
const redSquare = {
  positions: Float64Array.of(-0.5, -0.5, 0, 0.5, -0.5, 0, 0.5, 0.5, 0, -0.5, 0.5, 0),
  triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  colors: Float32Array.of(1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0),
};

const colorAt = ({ width, data }, x, y) => [...data.subarray(3 * (y * width + x), 3 * (y * width + x + 1))];
const ink = ({ data }) => data.reduce((sum, value) => sum + value, 0) / (3 * 255);

function onBlack(draw) {
  const image = blankImage(size, [0, 0, 0]);
  draw(image);
  return image;
}

it.each([0, 17, -24, 90])('draws a closed surface as if its far side were tried too, %i pixels aside', (shift) => {
  const volume = gridVolume([2, 2, 2], [1, 1, 1]);
  const cube = { positions: volume.positions, triangles: boundaryTriangles(volume) };
  const view = { ...lookAt(camera, 60, [2, 3, 4], [0.5, 0.5, 0.5]), cx: camera.cx + shift };
  const drawn = onBlack((image) => drawSurface(image, view, { ...cube, closed: true }));
  expect(drawn).toEqual(onBlack((image) => drawSurface(image, view, cube)));
  const whole = silhouette(rasterize(view, cube.positions, cube.triangles));
  const { covered, ...part } = layerOf(view, cube);
  expect(uncropped({ ...part, data: covered }, part, view).data).toEqual(whole.data);
  expect(whole.data.includes(1)).toBe(shift !== 90);
});

describe('drawSurface', () => {
  const plain = onBlack((image) => drawSurface(image, camera, redSquare));

  it('paints the vertex colours, softens the outline and leaves the rest', () => {
    const [red, green] = colorAt(plain, 20, 15);
    expect(red).toBeGreaterThan(200);
    expect(green).toBeLessThan(40);
    const [outside, fringe, edge, inside] = [13, 14, 15, 16].map((x) => colorAt(plain, x, 15)[0]);
    expect(outside).toBe(0);
    expect(fringe).toBeGreaterThan(0);
    expect(edge).toBeLessThan(0.9 * inside);
  });

  it('takes a colour and an opacity', () => {
    const image = onBlack((image) => drawSurface(image, camera, redSquare, { color: [0, 0, 1], opacity: 0.5 }));
    expect(Math.abs(colorAt(image, 20, 15)[2] - colorAt(plain, 20, 15)[0] / 2)).toBeLessThan(1);
    expect(colorAt(image, 20, 15)[0]).toBeLessThan(20);
  });

  it('lights both sides alike', () => {
    const flipped = { ...redSquare, triangles: redSquare.triangles.toReversed() };
    expect(onBlack((image) => drawSurface(image, camera, flipped))).toEqual(plain);
  });

  it('rescales a camera made for a larger picture', () => {
    const larger = resizeCamera(camera, { width: 80, height: 60 });
    expect(onBlack((image) => drawSurface(image, larger, redSquare))).toEqual(plain);
  });
});

describe('dots and lines', () => {
  it('gives a dot the area of its disc, centred between pixels', () => {
    const image = onBlack((image) => drawDot(image, 20, 15, 5, [1, 1, 1]));
    expect(ink(image) / (Math.PI * 25)).toBeCloseTo(1, 1);
    expect(colorAt(image, 15, 13)).toEqual(colorAt(image, 24, 16));
  });

  it('cuts a dot off at the border', () => {
    const image = onBlack((image) => drawDot(image, 0, 15, 5, [1, 1, 1]));
    expect(ink(image) / (Math.PI * 25)).toBeCloseTo(0.5, 1);
  });

  it('shares a line between the rows it touches', () => {
    const image = onBlack((image) => drawLine(image, [-1e9, 10], [1e9, 10], [1, 1, 1], 0.64));
    expect([8, 9, 10, 11].map((y) => colorAt(image, 20, y)[0])).toEqual([0, 102, 102, 0]);
  });

  it('draws nothing to a point that is not finite', () => {
    expect(ink(onBlack((image) => drawLine(image, [5, 5], [Infinity, NaN], [1, 1, 1])))).toBe(0);
  });
});

it('puts pictures of different heights side by side', () => {
  const joined = sideBySide([
    blankImage({ width: 1, height: 2 }, [1, 0, 0]),
    blankImage({ width: 2, height: 1 }, [0, 0.2, 1]),
  ]);
  expect([joined.width, joined.height]).toEqual([3, 2]);
  expect([...joined.data]).toEqual([255, 0, 0, 0, 51, 255, 0, 51, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0]);
});
