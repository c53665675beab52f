import { clamp } from '../../numerics/statistics.js';
import { fitWithin, toGray, type GrayImage, type Rectangle, type RgbImage, type Size } from '../image.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';
import { blurred, logChannels, planeOf, resampled, type Plane } from '../planes.js';

/** What other frames say of the edges and the grain in one frame, each from 0 to 1. Plain areas have neither. */
export interface MotionCues {
  /** The detail here is found somewhere else in another frame. */
  moves: Plane;
  /** It stays where it is. */
  stays: Plane;
}

/** Detail is the band between these two blurs, in pixels. The soft edge of a shadow has little of it. */
const [FINEST, COARSEST] = [0.7, 2];
/** Detail is compared over a Gaussian window of this deviation. */
const WINDOW = 2;
/** The squared detail that noise and compression give. */
const NOISE = 1e-4;
/** Beyond noise, a good match leaves this share of the detail. */
const LEFT_OVER = 0.05;
const FLOW_SIDE = 480;
/** One frame may match by chance. */
const CONVINCING_FRAMES = 2;

/** @param others from all over the clip, and some just beside the first, where the flow cannot lose its way */
export function findMotionCues(cv: OpenCv, image: RgbImage, others: RgbImage[]): MotionCues {
  const detail = detailOf(cv, image);
  const windowed = (valueAt: (pixel: number) => number): Float32Array =>
    blurred(cv, planeOf(image, valueAt), WINDOW).data;
  const energy = windowed((pixel) => detail.reduce((total, { data }) => total + data[pixel] ** 2, 0));
  const [moves, stays] = [planeOf(image, () => 0), planeOf(image, () => 0)];
  for (const other of others) {
    const later = detailOf(cv, other);
    const [flowX, flowY] = denseFlow(cv, toGray(image), toGray(other));
    const ifStill = windowed((pixel) => mismatch(detail, later, pixel, 0, 0));
    const ifMoved = windowed((pixel) => mismatch(detail, later, pixel, flowX.data[pixel], flowY.data[pixel]));
    for (let pixel = 0; pixel < energy.length; pixel++) {
      // What covers a detail spoils both matches, and so does not count as its motion.
      const gain = Math.min(ifStill[pixel], energy[pixel]) / (ifMoved[pixel] + NOISE + LEFT_OVER * energy[pixel]);
      moves.data[pixel] = Math.min(1, moves.data[pixel] + belief(gain) / CONVINCING_FRAMES);
      stays.data[pixel] += belief(energy[pixel] / (ifStill[pixel] + NOISE / 2)) / others.length;
    }
  }
  return { moves, stays };
}

/** From 0, for a match that explains hardly more than it leaves, to 1 for one that explains three times as much. */
function belief(ratio: number): number {
  return clamp((ratio - 1.5) / 1.5, 0, 1);
}

function detailOf(cv: OpenCv, image: RgbImage): Plane[] {
  return logChannels(image).map((channel) => {
    const [fine, coarse] = [blurred(cv, channel, FINEST).data, blurred(cv, channel, COARSEST).data];
    return planeOf(image, (pixel) => fine[pixel] - coarse[pixel]);
  });
}

/** The squared difference between a pixel's detail and the later one at an offset from it. */
function mismatch(first: Plane[], later: Plane[], pixel: number, dx: number, dy: number): number {
  const { width, height } = first[0];
  const x = clamp((pixel % width) + dx, 0, width - 1.001);
  const y = clamp(Math.floor(pixel / width) + dy, 0, height - 1.001);
  const [at, u, v] = [(y | 0) * width + (x | 0), x - (x | 0), y - (y | 0)];
  let total = 0;
  for (let channel = 0; channel < 3; channel++) {
    const { data } = later[channel];
    const top = data[at] + u * (data[at + 1] - data[at]);
    const bottom = data[at + width] + u * (data[at + width + 1] - data[at + width]);
    total += (top + v * (bottom - top) - first[channel].data[pixel]) ** 2;
  }
  return total;
}

/** Where each pixel goes, along x and along y (Farnebäck 2003). */
function denseFlow(cv: OpenCv, from: GrayImage, to: GrayImage): Plane[] {
  const size: Size = fitWithin(from, FLOW_SIDE);
  const flow = withMats(cv, (keep) => {
    const [before, after] = [from, to].map((image) => {
      const small = keep(new cv.Mat());
      cv.resize(keep(toMat(cv, image)), small, new cv.Size(size.width, size.height), 0, 0, cv.INTER_AREA);
      return small;
    });
    const field = keep(new cv.Mat());
    cv.calcOpticalFlowFarneback(before, after, field, 0.5, 4, 9, 3, 5, 1.1, 0);
    return field.data32F.slice();
  });
  const whole: Rectangle = { x: 0, y: 0, ...size };
  return [0, 1].map((axis) =>
    resampled(
      cv,
      planeOf(size, (pixel) => (flow[2 * pixel + axis] * from.width) / size.width),
      whole,
      from,
    ),
  );
}
