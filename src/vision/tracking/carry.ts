import { pixelDistance } from '../image.js';
import type { Mask } from '../masks/mask.js';
import type { Sighting, Track } from './track.js';
import type { FollowedPoint, Tracker } from './tracker.js';

/** A carried point that misses its next mark by more than this many deviations followed something else. */
const MISS_DEVIATIONS = 5;

/** Carries one of the user's keypoints through the frames between its marks, and on from the last. */
export class CarriedKeypoint {
  readonly track: Track;
  private latest?: { frame: number; point: FollowedPoint };

  constructor(
    private readonly marks: Track,
    private readonly tracker: Tracker,
  ) {
    this.track = { ...marks, sightings: [...marks.sightings] };
  }

  /** To be called for each frame in turn, once the tracker has reached it. */
  record(frame: number, mask?: Mask): void {
    const mark = this.marks.sightings[frame];
    const carried = this.latest?.point.sighting;
    if (!mark) {
      const start = this.latest && this.marks.sightings[this.latest.frame];
      if (carried && start) {
        this.track.sightings[frame] = { ...carried, deviation: Math.hypot(carried.deviation, start.deviation) };
      }
      return;
    }
    if (this.latest) {
      this.closeGap(this.latest.frame, frame, mark, carried);
      this.tracker.release(this.latest.point);
    }
    this.latest = { frame, point: this.tracker.follow(mark, mask) };
  }

  /** Spreads the miss at the new mark over the frames since the last, or drops them if it is too large. */
  private closeGap(start: number, end: number, mark: Sighting, carried: Sighting | undefined): void {
    const arrived = carried && pixelDistance(mark, carried) <= MISS_DEVIATIONS * mark.deviation;
    for (let frame = start + 1; frame < end; frame++) {
      const sighting = this.track.sightings[frame];
      const share = (frame - start) / (end - start);
      this.track.sightings[frame] =
        sighting && arrived
          ? { ...sighting, x: sighting.x + share * (mark.x - carried.x), y: sighting.y + share * (mark.y - carried.y) }
          : undefined;
    }
  }
}
