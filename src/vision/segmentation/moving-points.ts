import { brightnessAt, pixelDistance, toGray, type GrayImage, type Pixel, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import type { OpenCv } from '../opencv.js';
import { findCorners } from '../tracking/corners.js';
import { followPoints } from '../tracking/flow.js';
import { Patch } from '../tracking/patch.js';
import { unwarped } from '../tracking/warp.js';

/** Dense enough to put some tens of corners on an object a tenth of the picture wide. */
const MOST_CORNERS = 2500;
/** A corner is left alone until a pixel this near it has changed by more than noise does, in grey levels. */
const WATCHED_RADIUS = 2;
const LEAST_CHANGE = 14;
/** The distance in pixels that no jitter of the flow or creep of a shadow reaches. */
const LEAST_TRAVEL = 3;
/** The correlation with its first sight that tells a corner that moved from one that something passed over. */
const SAME_POINT = 0.85;
/** How far the match with the first sight may lie from where the flow led, in pixels. */
const NEAR_FLOW = 2;

interface Corner {
  start: Pixel;
  /** Where it is in the latest frame, once it has stirred. */
  now?: Pixel;
}

/**
 * Finds the corners of the first frame that travel. Whatever enters later has no such corners. Only corners that have
 * stirred and are not yet decided are followed, so thousands cost little.
 */
export class MovingPoints {
  /** Their places in the first frame. */
  readonly found: Pixel[] = [];
  private undecided: Corner[];
  private readonly first: GrayImage;
  private latest: GrayImage;

  constructor(
    private readonly cv: OpenCv,
    image: RgbImage,
    leaveOut?: Mask,
  ) {
    this.first = this.latest = toGray(image);
    const allowed = { ...this.first, data: this.first.data.map((_, pixel) => 1 - (leaveOut?.data[pixel] ?? 0)) };
    this.undecided = findCorners(cv, this.first, allowed, MOST_CORNERS).map((start) => ({ start }));
  }

  advance(image: RgbImage): void {
    const frame = toGray(image);
    const stirred = this.undecided.filter(({ start, now }) => now ?? this.hasChanged(start, frame));
    const ends = followPoints(
      this.cv,
      this.latest,
      frame,
      stirred.map(({ start, now }) => now ?? start),
    );
    const decided = new Set<Corner>();
    stirred.forEach((corner, i) => {
      const end = (corner.now = ends[i]);
      if (end && pixelDistance(end, corner.start) < LEAST_TRAVEL) return;
      decided.add(corner);
      if (end && this.looksTheSame(corner.start, frame, end)) this.found.push(corner.start);
    });
    this.undecided = this.undecided.filter((corner) => !decided.has(corner));
    this.latest = frame;
  }

  private hasChanged({ x, y }: Pixel, frame: GrayImage): boolean {
    for (let dy = -WATCHED_RADIUS; dy <= WATCHED_RADIUS; dy += WATCHED_RADIUS) {
      for (let dx = -WATCHED_RADIUS; dx <= WATCHED_RADIUS; dx += WATCHED_RADIUS) {
        const change = brightnessAt(frame, x + dx, y + dy) - brightnessAt(this.first, x + dx, y + dy);
        if (Math.abs(change) > LEAST_CHANGE) return true;
      }
    }
    return false;
  }

  private looksTheSame(start: Pixel, frame: GrayImage, end: Pixel): boolean {
    const match = new Patch(this.first, start).match(frame, unwarped(end));
    return match !== undefined && match.correlation >= SAME_POINT && pixelDistance(match.warp, end) <= NEAR_FLOW;
  }
}
