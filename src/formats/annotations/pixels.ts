import { InputError } from '../../errors.js';
import type { Pixel, Size } from '../../vision/image.js';
import type { Keypoint } from '../../vision/keypoints.js';
import type { Labels, NumberedMark } from './labels.js';

/** Resizing rounds each side, at worst to a multiple of 16. */
const SAME_SHAPE = 0.03;
/** A detector may place a point somewhat outside the picture. */
const LARGEST_FRACTION = 1.5;
const FULL_SCALE = { fractions: 1, percent: 100 };

export function looksLikeFractions(points: Pixel[]): boolean {
  const small = points.filter(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) <= LARGEST_FRACTION);
  return small.length > points.length / 2 && small.some(({ x, y }) => !Number.isInteger(x) || !Number.isInteger(y));
}

/** Keypoints in the pixels of the video or, without one, of `imageSize` or of the labelled pictures. */
export function toVideoPixels(marks: NumberedMark[], labels: Labels): Keypoint[] {
  const { path, warn, options } = labels;
  const { imageSize, turn, flip, crop } = options;
  const units = labels.units ?? inferUnits(marks, labels);
  checkOrigin(marks, units, labels);
  if (crop && units !== 'pixels') throw new InputError(`--crop is for labels in pixels, and ${path} has ${units}.`);
  const target = options.video ?? (imageSize && turned(imageSize, turn));
  // Without a video, fractions have no picture to disagree with but the one that the user asks for.
  const mayStretch = units !== 'pixels' && !options.video;
  let resized: Size | undefined;
  const keypoints = marks.map(({ frame, point, x, y, confidence, size: stated }) => {
    let size = stated ?? imageSize;
    // A crop has the video's scale, whatever its own size.
    if (crop) [x, y, size] = [x + crop.x, y + crop.y, undefined];
    const [labelled, result] = [size ?? (target && turned(target, turn)), target ?? (size && turned(size, turn))];
    if (labelled && result) {
      if (!mayStretch) checkShape(labelled, result, labels);
      const span = units === 'pixels' ? labelled : { width: FULL_SCALE[units], height: FULL_SCALE[units] };
      const upright = turned(span, turn);
      const { width, height } = turned(labelled, turn);
      if ((units === 'pixels' || mayStretch) && (width !== result.width || height !== result.height))
        resized = labelled;
      ({ x, y } = turnedPixel(flippedPixel({ x, y }, span, flip), span, turn));
      [x, y] = [x * (result.width / upright.width), y * (result.height / upright.height)];
    } else if (units !== 'pixels' || turn || flip) {
      const need =
        units === 'pixels'
          ? `is to be ${turn ? 'turned' : 'flipped'}`
          : `has coordinates from 0 to ${FULL_SCALE[units]}`;
      throw new InputError(`${path} ${need}, and does not give the picture's size. Pass --video or --image-size WxH.`);
    }
    if (!Number.isFinite(x + y))
      throw new InputError(`${path} has an endless coordinate in frame ${frame}. Correct it.`);
    return confidence === undefined ? { frame, point, x, y } : { frame, point, x, y, confidence };
  });
  if (resized && target) warn(`${path} was made on pictures of ${shown(resized)}, and is scaled to ${shown(target)}.`);
  return keypoints;
}

function inferUnits(marks: NumberedMark[], { path, warn, options }: Labels): 'pixels' | 'fractions' {
  const { video, imageSize } = options;
  if (looksLikeFractions(marks)) {
    // They may as well be metres, so the video's size alone does not settle it.
    if (imageSize) return 'fractions';
    throw new InputError(
      `${path}: x and y are mostly between 0 and 1, so they are not pixels. If they are fractions of the picture, ` +
        `pass --image-size ${video ? `${video.width}x${video.height}` : 'WxH'}. If they are metres, export pixels instead.`,
    );
  }
  const { percent } = FULL_SCALE;
  const isLarge = video && Math.min(video.width, video.height) > 2 * percent;
  if (isLarge && !imageSize && marks.every(({ x, y, size }) => !size && x <= percent && y <= percent)) {
    warn(`${path}: no x or y is above 100. They are read as pixels; if they are percent, pass --image-size 100x100.`);
  }
  return 'pixels';
}

/** Many clearly negative values mean axes through the middle, as in world coordinates. */
function checkOrigin(marks: NumberedMark[], units: Labels['units'], { path, warn }: Labels): void {
  const extent = marks.reduce((most, { x, y }) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  const negative = marks.filter(({ x, y }) => Math.min(x, y) < -0.05 * extent).length;
  if (negative <= marks.length / 4) return;
  const message =
    `${path}: ${negative} of ${marks.length} keypoints are negative, as in world or calibrated coordinates. ` +
    'Export positions in the picture, from its top-left corner with y down.';
  if (units !== 'pixels') throw new InputError(message);
  warn(message);
}

function checkShape(labelled: Size, target: Size, { path, options: { imageSize, turn } }: Labels): void {
  const fits = ({ width, height }: Size): boolean =>
    Math.abs(Math.log((width * target.height) / (height * target.width))) <= SAME_SHAPE;
  const upright = turned(labelled, turn);
  if (fits(upright)) return;
  const sizes = `${path} was made on pictures of ${shown(labelled)}, but is meant for ${shown(target)}`;
  if (fits(turned(upright, 90))) {
    const advice = turn
      ? 'Check --turn'
      : 'Pass --turn 90 if they need a quarter turn clockwise to stand upright, or --turn 270 if anticlockwise';
    throw new InputError(`${sizes}: they lie sideways. ${advice}.`);
  }
  if (imageSize?.width === labelled.width && imageSize.height === labelled.height) return;
  throw new InputError(
    `${sizes}, which has another shape. If they show the whole frame, stretched, pass --video with ` +
      `--image-size ${labelled.width}x${labelled.height}. If they were cropped, pass the crop's corner as --crop X,Y.`,
  );
}

function turned({ width, height }: Size, degrees: number = 0): Size {
  return degrees % 180 === 0 ? { width, height } : { width: height, height: width };
}

function flippedPixel({ x, y }: Pixel, { width, height }: Size, axis?: 'x' | 'y'): Pixel {
  return { x: axis === 'x' ? width - x : x, y: axis === 'y' ? height - y : y };
}

function turnedPixel({ x, y }: Pixel, { width, height }: Size, degrees: number = 0): Pixel {
  if (degrees === 90) return { x: height - y, y: x };
  if (degrees === 180) return { x: width - x, y: height - y };
  return degrees === 270 ? { x: y, y: width - x } : { x, y };
}

function shown({ width, height }: Size): string {
  return `${width} x ${height}`;
}
