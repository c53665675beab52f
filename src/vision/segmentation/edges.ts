import { GRID_STEPS } from '../../numerics/grid-cut.js';
import type { Mask } from '../masks/mask.js';
import type { OpenCv } from '../opencv.js';
import { blurred, planeOf, type Plane } from '../planes.js';

/** In pixels: the blur that takes out noise, and the one that the soft edge of a shadow outlasts. */
const [FINE, COARSE] = [0.7, 3];
/** The sharpness, and the change of tint from pixel to pixel, that noise gives. */
const NOISE = { sharpness: 0.006, tint: 0.003 };
/** What a change of tint counts for in a barrier, however gradual. Light from a toy tints its shadow a little. */
const TINT_WEIGHT = 0.45;
const SWEEPS = 6;

export interface Edges {
  sharpness: Float32Array;
  tints: Plane[];
}

/** log(R / G) and log(B / G), which shade hardly changes. */
export function tintsOf(cv: OpenCv, [red, green, blue]: Plane[]): Plane[] {
  return [red, blue].map(({ data }) =>
    blurred(
      cv,
      planeOf(green, (pixel) => data[pixel] - green.data[pixel]),
      1.5,
    ),
  );
}

/**
 * How abruptly the colour changes from each pixel along each of `GRID_STEPS`: the slope that blurring takes away. An
 * outline has much of it; shading and soft shadows have little, however deep they are.
 */
export function sharpnessOf(cv: OpenCv, channels: Plane[]): Float32Array {
  const { width, height } = channels[0];
  const [fine, coarse] = [FINE, COARSE].map((deviation) => channels.map((plane) => blurred(cv, plane, deviation).data));
  const sharpness = new Float32Array(4 * width * height);
  GRID_STEPS.forEach(([dx, dy], way) => {
    const [offset, length] = [dy * width + dx, Math.hypot(dx, dy)];
    for (let pixel = 0; pixel + offset < width * height; pixel++) {
      const lost = colorStep(fine, pixel, pixel + offset) - colorStep(coarse, pixel, pixel + offset);
      sharpness[4 * pixel + way] = Math.max(0, lost) / length;
    }
  });
  return sharpness;
}

function colorStep(channels: Float32Array[], from: number, to: number): number {
  const red = channels[0][from] - channels[0][to];
  const green = channels[1][from] - channels[1][to];
  const blue = channels[2][from] - channels[2][to];
  return Math.sqrt((red * red + green * green + blue * blue) / 3);
}

/** The least sharpness and change of tint, summed along a path, that lies between each pixel and a region. */
export function barrierFrom({ width, data }: Mask, { sharpness, tints: [red, blue] }: Edges): Float32Array {
  const barrier = new Float32Array(data).map((inside) => (inside ? 0 : Infinity));
  const join = (a: number, b: number, link: number): void => {
    const tint = Math.abs(red.data[a] - red.data[b]) + Math.abs(blue.data[a] - blue.data[b]);
    const cost = Math.max(0, sharpness[link] - NOISE.sharpness) + TINT_WEIGHT * Math.max(0, tint - NOISE.tint);
    if (barrier[a] + cost < barrier[b]) barrier[b] = barrier[a] + cost;
    else if (barrier[b] + cost < barrier[a]) barrier[a] = barrier[b] + cost;
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let i = 0; i < data.length; i++) {
      const pixel = sweep % 2 === 0 ? i : data.length - 1 - i;
      if ((pixel + 1) % width > 0) join(pixel, pixel + 1, 4 * pixel);
      if (pixel + width < data.length) join(pixel, pixel + width, 4 * pixel + 1);
    }
  }
  return barrier;
}
