import { spread } from '../../../numerics/statistics.js';
import {
  brightnessAt,
  fitWithin,
  isInside,
  pixelDistance,
  toGray,
  type GrayImage,
  type Pixel,
} from '../../../vision/image.js';
import type { Keypoint } from '../../../vision/keypoints.js';
import { readFrames, type Video } from '../../video/read.js';

/** A point's places in two frames, between which it has clearly moved. */
type Move = [Keypoint, Keypoint];

/** At this size, a click's error is less than a pixel. The distances below are in these pixels. */
const LONGER_SIDE = 320;
const LEAST_MOVE = 3;
const PATCH_RADIUS = 3;
const LONGEST_GAP = 15;
const MOVES = { fewest: 8, most: 120 };
/** The frames that are looked at, from the first move on; and those on each side, for labels that are early or late. */
const STRETCH = 300;
export const FRAME_MARGIN = 60;
/** In levels: what noise and compression change. */
const NOISE = 2;

/** Some moves of the keypoints, and the frames in which they are said to happen. */
export class Moves {
  private constructor(
    private readonly moves: Move[],
    private readonly frames: Map<number, GrayImage>,
    private readonly scale: number,
  ) {}

  /** Undefined if the keypoints move too little to be checked. */
  static async of(keypoints: Keypoint[], video: Video): Promise<Moves | undefined> {
    const size = fitWithin(video, LONGER_SIDE);
    const scale = size.width / video.width;
    const all = movesOf(keypoints, LEAST_MOVE / scale).filter(([, to]) => to.frame < video.times.length);
    const early = all.filter(([, to]) => to.frame <= all[0][0].frame + STRETCH);
    if (early.length < MOVES.fewest) return undefined;
    const start = Math.max(0, early[0][0].frame - FRAME_MARGIN);
    const end = Math.min(video.times.length, early[early.length - 1][0].frame + LONGEST_GAP + FRAME_MARGIN + 1);
    const frames = new Map<number, GrayImage>();
    for await (const picture of readFrames(video, { range: { start, end }, size }))
      frames.set(start + frames.size, toGray(picture));
    return new Moves(spread(early, MOVES.most), frames, scale);
  }

  /**
   * How badly the picture follows the keypoints, were they in other pixels and frames. It is near 0 if it goes with them, a
   * half if it says nothing, and near 1 if it stays behind, as a background does. It is Infinity from `limit` on,
   * which a bad guess reaches after a few of the moves.
   */
  misfit(place: (pixel: Pixel) => Pixel, frameOffset: number = 0, limit: number = Infinity): number {
    const { moves } = this;
    let total = 0;
    for (const move of moves) {
      total += this.misfitOf(move, place, frameOffset);
      if (total / moves.length >= limit) return Infinity;
    }
    return total / moves.length;
  }

  private misfitOf(move: Move, place: (pixel: Pixel) => Pixel, frameOffset: number): number {
    const { frames, scale } = this;
    const [before, after] = move.map(({ frame }) => frames.get(frame + frameOffset));
    const [from, to] = move.map(place).map(({ x, y }) => ({ x: scale * x, y: scale * y }));
    if (!before || !after || !isInside(from, before) || !isInside(to, after)) return 1 / 2;
    const [following, staying] = [to, from].map((there) => NOISE + patchDifference(before, from, after, there));
    return following / (following + staying);
  }
}

/** In the order of their first frames. */
function movesOf(keypoints: Keypoint[], least: number): Move[] {
  const latest = new Map<string, Keypoint>();
  const moves: Move[] = [];
  for (const keypoint of keypoints.toSorted((a, b) => a.frame - b.frame)) {
    const from = latest.get(keypoint.point);
    const isRecent = from && keypoint.frame - from.frame <= LONGEST_GAP;
    if (isRecent && pixelDistance(from, keypoint) < least) continue;
    if (isRecent) moves.push([from, keypoint]);
    latest.set(keypoint.point, keypoint);
  }
  return moves.sort(([a], [b]) => a.frame - b.frame);
}

function patchDifference(a: GrayImage, inA: Pixel, b: GrayImage, inB: Pixel): number {
  let total = 0;
  for (let y = -PATCH_RADIUS; y <= PATCH_RADIUS; y++)
    for (let x = -PATCH_RADIUS; x <= PATCH_RADIUS; x++)
      total += Math.abs(brightnessAt(a, inA.x + x, inA.y + y) - brightnessAt(b, inB.x + x, inB.y + y));
  return total / (2 * PATCH_RADIUS + 1) ** 2;
}
