import { range } from '../../../numerics/statistics.js';
import { fitWithin, type Pixel, type Size } from '../../../vision/image.js';
import type { Keypoint } from '../../../vision/keypoints.js';
import type { Video } from '../../video/read.js';
import type { Labels } from '../labels.js';
import { FRAME_MARGIN, Moves } from './moves.js';

/** A way in which labels come to be in other pixels or frames than the video's. */
interface Mistake {
  /** Completes "the keypoints are", and gives the flag that mends it. */
  cause: string;
  flag: string;
  place: (pixel: Pixel) => Pixel;
  frameOffset?: number;
  /** Whether it has no size to be estimated, and so can be undone exactly. */
  isExact?: boolean;
}

/** Of `Moves.misfit`: labels that clearly follow the picture, that follow it worse than standing still, and far worse. */
const MISFIT = { right: 0.35, doubtful: 0.52, wrong: 0.65 };
/** A mistake is suspected of labels that fit fairly well, if undoing it leaves no more than this share of their misfit. */
const MUCH_BETTER = 0.6;
/** What trackers squeeze a video to, and the longer sides of people's smaller copies. */
const SQUEEZED: Size[] = [224, 256, 384, 512]
  .map((side) => ({ width: side, height: side }))
  .concat({ width: 512, height: 384 });
const SMALLER_SIDES = [320, 480, 512, 640, 720, 854, 960, 1024, 1280, 1920];
const CROP_STEPS = 48;

const unchanged = (pixel: Pixel): Pixel => pixel;

/** Sees whether the keypoints move with the picture. It undoes a mistake that is certain, and warns of any other. */
export async function checkAgainstMotion(
  keypoints: Keypoint[],
  video: Video,
  { path, warn, options }: Labels,
): Promise<Keypoint[]> {
  const moves = await Moves.of(keypoints, video);
  if (!moves) return keypoints;
  const own = moves.misfit(unchanged);
  const isTold = [options.turn, options.flip, options.crop].some(Boolean);
  const mistake = isTold ? undefined : likeliestMistake(moves, own, keypoints, video, options.frameOffset ?? 0);

  const astray = `${path}: the keypoints do not move with the picture`;
  if (mistake) {
    const { cause, flag, place, isExact } = mistake;
    if (isExact && own > MISFIT.doubtful) {
      warn(`${astray}, but would if they were not ${cause}. That is undone, as ${flag} would.`);
      return keypoints.map((keypoint) => ({ ...keypoint, ...place(keypoint) }));
    }
    warn(
      `${path}: the keypoints seem to be ${cause}, since they would move far better with the picture otherwise. If so, pass ${flag}.`,
    );
  } else if (own > MISFIT.wrong) {
    warn(`${astray}. If they are of this video, check --frame-offset, --image-size, --crop, --turn and --flip.`);
  }
  return keypoints;
}

/** The mistake whose undoing fits best, if that is good and much better than the keypoints' `own` misfit. */
function likeliestMistake(
  moves: Moves,
  own: number,
  keypoints: Keypoint[],
  video: Size,
  frameOffset: number,
): Mistake | undefined {
  const mistakes = [...mirrorings(video), ...delays(frameOffset)];
  // Among so many sizes and crops one would fit by chance, so they are tried only on labels that are wrong.
  if (own > MISFIT.doubtful) mistakes.push(...resizings(video), ...crops(keypoints, video));
  let likeliest: Mistake | undefined;
  let least = Math.min(MISFIT.right, MUCH_BETTER * own);
  for (const mistake of mistakes) {
    const misfit = moves.misfit(mistake.place, mistake.frameOffset, least);
    if (misfit < least) [likeliest, least] = [mistake, misfit];
  }
  return likeliest;
}

function mirrorings({ width, height }: Size): Mistake[] {
  const mistakes: Mistake[] = [
    { cause: 'turned upside down', flag: '--turn 180', place: ({ x, y }) => ({ x: width - x, y: height - y }) },
    { cause: 'flipped, with y up from the bottom', flag: '--flip y', place: ({ x, y }) => ({ x, y: height - y }) },
    { cause: 'mirrored from left to right', flag: '--flip x', place: ({ x, y }) => ({ x: width - x, y }) },
    { cause: 'lying on their left side', flag: '--turn 90', place: ({ x, y }) => ({ x: width - y, y: x }) },
    { cause: 'lying on their right side', flag: '--turn 270', place: ({ x, y }) => ({ x: y, y: height - x }) },
  ];
  return mistakes.map((mistake) => ({ ...mistake, isExact: true }));
}

function delays(given: number): Mistake[] {
  return range(2 * FRAME_MARGIN + 1)
    .map((i) => i - FRAME_MARGIN)
    .map((frameOffset) => ({
      cause: `${Math.abs(frameOffset)} frames ${frameOffset > 0 ? 'early' : 'late'}, as for a trimmed clip`,
      flag: `--frame-offset ${given + frameOffset}`,
      place: unchanged,
      frameOffset,
    }));
}

function resizings(video: Size): Mistake[] {
  const longer = Math.max(video.width, video.height);
  const smaller = [...SMALLER_SIDES, longer / 2, longer / 3, longer / 4].map((side) => fitWithin(video, side));
  return [...SQUEEZED, ...smaller].map(({ width, height }) => ({
    cause: `of a copy that was resized to about ${width} x ${height}`,
    flag: `--image-size ${width}x${height}`,
    place: ({ x, y }) => ({ x: (x * video.width) / width, y: (y * video.height) / height }),
  }));
}

/** Those that keep the keypoints in the picture. Anywhere on a stiff object fits about as well, so the corner is a guess. */
function crops(keypoints: Keypoint[], { width, height }: Size): Mistake[] {
  const step = Math.max(width, height) / CROP_STEPS;
  const corners = (side: number, axis: 'x' | 'y'): number[] => {
    const room = side - keypoints.reduce((most, keypoint) => Math.max(most, keypoint[axis]), 0);
    return range(Math.max(1, Math.ceil(room / step))).map((i) => Math.round(i * step));
  };
  return corners(width, 'x').flatMap((left) =>
    corners(height, 'y').map((top) => ({
      cause: `counted from the corner of a crop, at about (${left}, ${top})`,
      flag: 'its exact corner as --crop X,Y',
      place: ({ x, y }) => ({ x: x + left, y: y + top }),
    })),
  );
}
