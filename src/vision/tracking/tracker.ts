import { pixelDistance, type GrayImage, type Pixel } from '../image.js';
import type { Mask } from '../masks/mask.js';
import type { OpenCv } from '../opencv.js';
import { followPoints } from './flow.js';
import { Patch, type Match } from './patch.js';
import type { Sighting } from './track.js';
import { composeLinear, unwarped, warpFromNeighbours, type Move, type Warp } from './warp.js';

/** A point that a `Tracker` follows. */
export interface FollowedPoint {
  /** Where it is in the latest frame; undefined while it is lost. */
  sighting: Sighting | undefined;
}

interface State extends FollowedPoint {
  patch: Patch;
  /** Kept up while the point is lost, by moving it with its neighbours. */
  warp: Warp;
  /** Where it was in the tracker's first frame, if it was followed from there. */
  home?: Pixel;
}

/** Correlations with the first sight: enough to go on, and enough to trust a point that was lost. */
const SAME_POINT = 0.8;
const FOUND_AGAIN = 0.9;
/** How far a match may lie from where the flow, or the neighbours of a lost point, put it. In pixels. */
const NEAR_FLOW = 2;
const NEAR_NEIGHBOURS = 4;
/** A position less certain than this, in pixels, is of no use. */
const MOST_DEVIATION = 3;
/** What each frame followed by flow alone adds to a point's error, in pixels. */
const DRIFT_PER_FRAME = 0.3;
/** The object is back where it began if this share of the points in view are. */
const BACK_HOME = 0.8;

/** Follows points through frames that it is given one at a time. It keeps only the latest frame. */
export class Tracker {
  private readonly points: Set<State> = new Set();
  private hasAdvanced: boolean = false;

  constructor(
    private readonly cv: OpenCv,
    private frame: GrayImage,
  ) {}

  /** Starts to follow a pixel of the latest frame. */
  follow(pixel: Pixel, mask?: Mask): FollowedPoint {
    const patch = new Patch(this.frame, pixel, mask);
    const state: State = {
      sighting: { x: pixel.x, y: pixel.y, deviation: patch.leastDeviation },
      patch,
      warp: unwarped(pixel),
      home: this.hasAdvanced ? undefined : pixel,
    };
    this.points.add(state);
    return state;
  }

  /** Takes up a lost point at a pixel of the latest frame, if it looks there as it first did. */
  resume(point: FollowedPoint, pixel: Pixel): void {
    const state = point as State;
    const lostAt = state.warp;
    this.update(state, unwarped(pixel), undefined);
    if (!state.sighting) state.warp = lostAt;
  }

  release(point: FollowedPoint): void {
    this.points.delete(point as State);
  }

  advance(frame: GrayImage): void {
    const visible = [...this.points].filter((point) => point.sighting);
    const flowed = followPoints(
      this.cv,
      this.frame,
      frame,
      visible.map((point) => point.warp),
    );
    const moves = new Map<State, Move>();
    flowed.forEach((to, i) => to && moves.set(visible[i], { from: visible[i].warp, to }));
    const allMoves = [...moves.values()];
    this.frame = frame;
    for (const point of this.points) {
      const local = warpFromNeighbours(point.warp, allMoves) ?? unwarped(point.warp);
      const expected = { ...local, linear: composeLinear(local.linear, point.warp.linear) };
      this.update(point, expected, moves.get(point)?.to);
    }
    this.hasAdvanced = true;
    this.callHome();
  }

  /**
   * A toy springs back. Once most of it has, the points that are lost or still away are looked for where they began: one
   * that has jumped to a spot like its own would otherwise stay there, and keep its limb bent.
   */
  private callHome(): void {
    const points = [...this.points].flatMap((point) => (point.home ? { point, home: point.home } : []));
    const away = points.filter(
      ({ point: { sighting }, home }) => !sighting || pixelDistance(sighting, home) > NEAR_NEIGHBOURS,
    );
    const inView = points.filter(({ point }) => point.sighting).length;
    if (inView === 0 || points.length - away.length < BACK_HOME * inView) return;
    for (const { point, home } of away) {
      const match = this.search(point, unwarped(home), FOUND_AGAIN, NEAR_NEIGHBOURS);
      const present = point.sighting && point.patch.match(this.frame, point.warp);
      if (!match || (present && present.correlation > match.correlation)) continue;
      point.warp = match.warp;
      point.sighting = { x: match.warp.x, y: match.warp.y, deviation: match.deviation };
    }
  }

  private search({ patch }: State, guess: Warp, correlation: number, within: number): Match | undefined {
    const match = patch.match(this.frame, guess);
    const fits = match && match.correlation >= correlation && match.deviation <= MOST_DEVIATION;
    return fits && pixelDistance(match.warp, guess) <= within ? match : undefined;
  }

  private update(point: State, expected: Warp, flowed: Pixel | undefined): void {
    const { sighting } = point;
    const match =
      (flowed && this.search(point, { ...expected, ...flowed }, SAME_POINT, NEAR_FLOW)) ??
      this.search(point, expected, sighting ? SAME_POINT : FOUND_AGAIN, NEAR_NEIGHBOURS);

    let deviation = Infinity;
    if (match) {
      point.warp = match.warp;
      deviation = match.deviation;
    } else if (sighting && flowed && pixelDistance(flowed, expected) <= NEAR_NEIGHBOURS) {
      // The point no longer looks as it did, but it still moves with the surface around it.
      point.warp = { ...expected, ...flowed };
      deviation = Math.hypot(sighting.deviation, DRIFT_PER_FRAME, pixelDistance(flowed, expected) / 2);
    } else {
      point.warp = expected;
    }
    point.sighting = deviation <= MOST_DEVIATION ? { x: point.warp.x, y: point.warp.y, deviation } : undefined;
  }
}
