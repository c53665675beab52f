import type { Intrinsics } from './camera.js';
import type { Pixel, Rectangle } from './image.js';
import { boundingRectangle } from './segmentation/rectangles.js';

/** A measured lens. */
export interface Calibration extends Intrinsics {
  /** OpenCV's k1, k2, p1, p2, k3, k4, k5 and k6. Those left out are 0. */
  distortion: number[];
}

const MOST_STEPS = 200;
const CLOSE_PIXELS = 1e-6;

export function isDistorted({ distortion }: Calibration): boolean {
  return distortion.some((coefficient) => coefficient !== 0);
}

export function intrinsicsOf({ width, height, fx, fy, cx, cy }: Intrinsics): Intrinsics {
  return { width, height, fx, fy, cx, cy };
}

/** Where the lens shows what its pinhole would show at a pixel. */
export function distort({ fx, fy, cx, cy, distortion }: Calibration, pixel: Pixel): Pixel {
  // By index, since an iterator for each pixel of a picture is slow.
  const { 0: k1 = 0, 1: k2 = 0, 2: p1 = 0, 3: p2 = 0, 4: k3 = 0, 5: k4 = 0, 6: k5 = 0, 7: k6 = 0 } = distortion;
  const x = (pixel.x - cx) / fx;
  const y = (pixel.y - cy) / fy;
  const r2 = x * x + y * y;
  const radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
  return {
    x: cx + fx * (x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x)),
    y: cy + fy * (y * radial + p1 * (r2 + 2 * y * y) + 2 * p2 * x * y),
  };
}

/** The inverse of `distort`. A fitted polynomial may never reach the picture's corners, which get the nearest it does. */
export function undistort(lens: Calibration, seen: Pixel): Pixel {
  const missAt = (pixel: Pixel): Pixel => {
    const { x, y } = distort(lens, pixel);
    return { x: seen.x - x, y: seen.y - y };
  };
  const lengthOf = ({ x, y }: Pixel): number => Math.hypot(x, y);
  // From the centre, so that the search does not begin beyond a fold of the polynomial.
  let best = { x: lens.cx, y: lens.cy };
  let miss = missAt(best);
  for (let step = 0, stride = 0.5; step < MOST_STEPS && lengthOf(miss) > CLOSE_PIXELS; step++) {
    const tried = { x: best.x + stride * miss.x, y: best.y + stride * miss.y };
    const left = missAt(tried);
    if (lengthOf(left) < lengthOf(miss)) [best, miss] = [tried, left];
    else stride /= 2;
  }
  return best;
}

/** The least rectangle that holds the undistorted corners and middles of the sides, as far as it is in the picture. */
export function undistortBox(lens: Calibration, { x, y, width, height }: Rectangle): Rectangle {
  const shares = [0, 0.5, 1];
  const points = shares.flatMap((u) => shares.map((v) => undistort(lens, { x: x + u * width, y: y + v * height })));
  const bounds = boundingRectangle(points);
  const [left, top] = [Math.max(0, bounds.x), Math.max(0, bounds.y)];
  const right = Math.min(lens.width, bounds.x + bounds.width);
  const bottom = Math.min(lens.height, bounds.y + bounds.height);
  return { x: left, y: top, width: right - left, height: bottom - top };
}
