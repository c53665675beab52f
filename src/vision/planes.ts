import { clamp } from '../numerics/statistics.js';
import type { Rectangle, RgbImage, Size } from './image.js';
import type { Mask } from './masks/mask.js';
import { withMats, type Keep, type Mat, type OpenCv } from './opencv.js';

/** One number for each pixel, by rows from the top. */
export interface Plane extends Size {
  data: Float32Array;
}

/** Added to each channel, so that noise in the dark does not count as contrast. */
const BLACK_LEVEL = 24;
const LOG_LEVELS = Float32Array.from({ length: 256 }, (_, level) => Math.log(level + BLACK_LEVEL));

export function planeOf({ width, height }: Size, valueAt: (pixel: number) => number): Plane {
  const data = new Float32Array(width * height);
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = valueAt(pixel);
  return { width, height, data };
}

/** The logarithms of red, green and blue. A shadow takes the same from all three, whatever it falls on. */
export function logChannels({ width, height, data }: RgbImage): Plane[] {
  return [0, 1, 2].map((channel) => {
    const levels = new Float32Array(width * height);
    for (let pixel = 0; pixel < levels.length; pixel++) levels[pixel] = LOG_LEVELS[data[3 * pixel + channel]];
    return { width, height, data: levels };
  });
}

/** One of `logChannels` between pixel centres; beyond the outermost, the edge's value. */
export function logColorAt({ width, height, data }: RgbImage, x: number, y: number, channel: number): number {
  const column = clamp(x - 0.5, 0, width - 1.001);
  const row = clamp(y - 0.5, 0, height - 1.001);
  const top = 3 * ((row | 0) * width + (column | 0)) + channel;
  const bottom = top + 3 * width;
  const u = column - (column | 0);
  const above = LOG_LEVELS[data[top]] + u * (LOG_LEVELS[data[top + 3]] - LOG_LEVELS[data[top]]);
  const below = LOG_LEVELS[data[bottom]] + u * (LOG_LEVELS[data[bottom + 3]] - LOG_LEVELS[data[bottom]]);
  return above + (row - (row | 0)) * (below - above);
}

/** What a value of `logChannels` becomes with this share of the light. */
export function darkened(value: number, light: number): number {
  return light === 1 ? value : Math.log(light * Math.exp(value) + (1 - light) * BLACK_LEVEL);
}

/** @param deviation of the Gaussian, in pixels */
export function blurred(cv: OpenCv, plane: Plane, deviation: number): Plane {
  return filtered(cv, plane, (from, to) => cv.GaussianBlur(from, to, new cv.Size(0, 0), deviation));
}

/** What the finer blur leaves and the coarser one takes away. */
export function bandPassed(cv: OpenCv, plane: Plane, fine: number, coarse: number): Plane {
  return filtered(cv, plane, (from, to, keep) => {
    const smooth = keep(new cv.Mat());
    cv.GaussianBlur(from, to, new cv.Size(0, 0), fine);
    cv.GaussianBlur(from, smooth, new cv.Size(0, 0), coarse);
    cv.subtract(to, smooth, to);
  });
}

/** The greatest value within a square about each pixel. */
export function dilated(cv: OpenCv, plane: Plane, radius: number): Plane {
  return filtered(cv, plane, (from, to, keep) => cv.dilate(from, to, keep(square(cv, radius))));
}

/** The least value within a square about each pixel. */
export function eroded(cv: OpenCv, plane: Plane, radius: number): Plane {
  return filtered(cv, plane, (from, to, keep) => cv.erode(from, to, keep(square(cv, radius))));
}

/** Without the ridges that are narrower than the square. */
export function opened(cv: OpenCv, plane: Plane, radius: number): Plane {
  return filtered(cv, plane, (from, to, keep) => cv.morphologyEx(from, to, cv.MORPH_OPEN, keep(square(cv, radius))));
}

/** From each pixel to the nearest one of a mask. */
export function distancesFrom(cv: OpenCv, mask: Mask): Plane {
  return filtered(
    cv,
    planeOf(mask, (pixel) => 1 - mask.data[pixel]),
    (from, to) => {
      from.convertTo(from, cv.CV_8U);
      cv.distanceTransform(from, to, cv.DIST_L2, cv.DIST_MASK_PRECISE);
    },
  );
}

/** A part of the plane, at any size. */
export function resampled(cv: OpenCv, plane: Plane, { x, y, width, height }: Rectangle, size: Size): Plane {
  return filtered(cv, plane, (from, to, keep) => {
    const part = keep(from.roi(new cv.Rect(x, y, width, height)));
    cv.resize(
      part,
      to,
      new cv.Size(size.width, size.height),
      0,
      0,
      size.width < width ? cv.INTER_AREA : cv.INTER_LINEAR,
    );
  });
}

function square(cv: OpenCv, radius: number): Mat {
  return cv.Mat.ones(2 * radius + 1, 2 * radius + 1, cv.CV_8U);
}

function filtered(cv: OpenCv, plane: Plane, filter: (from: Mat, to: Mat, keep: Keep) => void): Plane {
  return withMats(cv, (keep) => {
    const [from, to] = [keep(new cv.Mat(plane.height, plane.width, cv.CV_32FC1)), keep(new cv.Mat())];
    from.data32F.set(plane.data);
    filter(from, to, keep);
    return { width: to.cols, height: to.rows, data: to.data32F.slice() };
  });
}
