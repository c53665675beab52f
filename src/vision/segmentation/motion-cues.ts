import { clamp, sum } from '../../numerics/statistics.js';
import { fitWithin, toGray, type GrayImage, type RgbImage, type Size } from '../image.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';
import { bandPassed, blurred, logChannels, type Plane } from '../planes.js';

/** What other frames say of the edges and the grain in one frame, each from 0 to 1. Plain areas have neither. */
export interface MotionCues {
  /** The detail here is found somewhere else in another frame. */
  moves: Plane;
  /** It stays where it is. */
  stays: Plane;
}

/** The sums of the cues from some of the other frames. */
export interface PartialCues {
  moves: Float32Array;
  stays: Float32Array;
  frames: number;
}

/** How far each pixel goes, along x and then along y. */
interface Flow extends Size {
  data: Float32Array;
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

/**
 * Compares a frame with batches of others. These should come from all over the clip, and some from just beside the
 * frame, where the flow cannot lose its way.
 */
export function motionCueFinder(cv: OpenCv, image: RgbImage): (others: RgbImage[]) => PartialCues {
  const { width, height } = image;
  const detail = detailOf(cv, image);
  const gray = toGray(image);
  const windowed = (data: Float32Array): Float32Array => blurred(cv, { width, height, data }, WINDOW).data;
  const nothing = detail.map(() => new Float32Array(width * height));
  const energy = windowed(mismatchInPlace(detail, nothing));
  return (others) => {
    const [moves, stays] = [new Float32Array(width * height), new Float32Array(width * height)];
    for (const other of others) {
      const later = detailOf(cv, other);
      const ifStill = windowed(mismatchInPlace(detail, later));
      const ifMoved = windowed(mismatchAlong(denseFlow(cv, gray, toGray(other)), detail, later));
      for (let pixel = 0; pixel < energy.length; pixel++) {
        // What covers a detail spoils both matches, and so does not count as its motion.
        const gain = Math.min(ifStill[pixel], energy[pixel]) / (ifMoved[pixel] + NOISE + LEFT_OVER * energy[pixel]);
        moves[pixel] += belief(gain) / CONVINCING_FRAMES;
        stays[pixel] += belief(energy[pixel] / (ifStill[pixel] + NOISE / 2));
      }
    }
    return { moves, stays, frames: others.length };
  };
}

export function joinCues(size: Size, batches: PartialCues[]): MotionCues {
  const [moves, stays] = [new Float32Array(size.width * size.height), new Float32Array(size.width * size.height)];
  const frames = sum(batches.map((batch) => batch.frames));
  for (const batch of batches) {
    for (let pixel = 0; pixel < moves.length; pixel++) {
      moves[pixel] = Math.min(1, moves[pixel] + batch.moves[pixel]);
      stays[pixel] += batch.stays[pixel] / frames;
    }
  }
  const { width, height } = size;
  return { moves: { width, height, data: moves }, stays: { width, height, data: stays } };
}

/** From 0, for a match that explains hardly more than it leaves, to 1 for one that explains three times as much. */
function belief(ratio: number): number {
  return clamp((ratio - 1.5) / 1.5, 0, 1);
}

function detailOf(cv: OpenCv, image: RgbImage): Float32Array[] {
  return logChannels(image).map((channel) => bandPassed(cv, channel, FINEST, COARSEST).data);
}

/** The squared difference between each pixel's detail and the later one there. */
function mismatchInPlace([red, green, blue]: Float32Array[], later: Float32Array[]): Float32Array {
  const [laterRed, laterGreen, laterBlue] = later;
  const mismatch = new Float32Array(red.length);
  for (let pixel = 0; pixel < mismatch.length; pixel++) {
    const r = laterRed[pixel] - red[pixel];
    const g = laterGreen[pixel] - green[pixel];
    const b = laterBlue[pixel] - blue[pixel];
    mismatch[pixel] = r * r + g * g + b * b;
  }
  return mismatch;
}

/** The squared difference between each pixel's detail and the later one where the flow leads. */
function mismatchAlong(flow: Flow, [red, green, blue]: Float32Array[], later: Float32Array[]): Float32Array {
  const { width, height, data: offsets } = flow;
  const [laterRed, laterGreen, laterBlue] = later;
  const mismatch = new Float32Array(red.length);
  for (let row = 0, pixel = 0; row < height; row++) {
    for (let column = 0; column < width; column++, pixel++) {
      const x = clamp(column + offsets[2 * pixel], 0, width - 1.001);
      const y = clamp(row + offsets[2 * pixel + 1], 0, height - 1.001);
      const at = (y | 0) * width + (x | 0);
      const u = x - (x | 0);
      const v = y - (y | 0);
      const r = between(laterRed, at, width, u, v) - red[pixel];
      const g = between(laterGreen, at, width, u, v) - green[pixel];
      const b = between(laterBlue, at, width, u, v) - blue[pixel];
      mismatch[pixel] = r * r + g * g + b * b;
    }
  }
  return mismatch;
}

/** The value at `u` right of a pixel and `v` below it. */
function between(data: Float32Array, at: number, width: number, u: number, v: number): number {
  const top = data[at] + u * (data[at + 1] - data[at]);
  const bottom = data[at + width] + u * (data[at + width + 1] - data[at + width]);
  return top + v * (bottom - top);
}

/** By Farnebäck's method (2003). */
function denseFlow(cv: OpenCv, from: GrayImage, to: GrayImage): Flow {
  const { width, height } = from;
  const size = fitWithin(from, FLOW_SIDE);
  return withMats(cv, (keep) => {
    const [before, after] = [from, to].map((image) => {
      const small = keep(new cv.Mat());
      cv.resize(keep(toMat(cv, image)), small, new cv.Size(size.width, size.height), 0, 0, cv.INTER_AREA);
      return small;
    });
    const [field, enlarged] = [keep(new cv.Mat()), keep(new cv.Mat())];
    cv.calcOpticalFlowFarneback(before, after, field, 0.5, 4, 9, 3, 5, 1.1, 0);
    field.convertTo(field, -1, width / size.width);
    cv.resize(field, enlarged, new cv.Size(width, height), 0, 0, cv.INTER_LINEAR);
    return { width, height, data: enlarged.data32F.slice() };
  });
}
