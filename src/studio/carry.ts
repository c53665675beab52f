import { clipFrames, framesBackFrom, toVideoPixel, type Clip } from '../pipeline/observe/clip.js';
import { marksOf } from '../pipeline/observe/marks.js';
import { isInside, pixelDistance, toGray, type GrayImage, type Pixel, type RgbImage } from '../vision/image.js';
import type { Keypoint } from '../vision/keypoints.js';
import { loadOpenCv } from '../vision/opencv.js';
import { searchNear } from '../vision/tracking/search.js';
import { framesSeen, type Track } from '../vision/tracking/track.js';
import { Tracker, type FollowedPoint } from '../vision/tracking/tracker.js';
import { CARRIED_CONFIDENCE, isCarried } from './mark-rules.js';

/** Where a point was followed to, so many frames from the mark that it set out from. */
interface Guess extends Pixel {
  age: number;
}

/** In working pixels: two guesses further apart than this did not follow the same thing. */
const AGREEMENT = 5;

/**
 * Follows the keypoints that were placed by hand into the frames that lack them, both ways from every mark. A run
 * gives up a stretch whose ends disagree; here that is a correction, and each end keeps the frames nearer to it.
 */
export async function carryKeypoints(clip: Clip, keypoints: Keypoint[], signal: AbortSignal): Promise<Keypoint[]> {
  const marks = marksOf(
    keypoints.filter((keypoint) => !isCarried(keypoint)),
    clip,
  );
  if (marks.length === 0) return [];
  const marked = framesSeen(marks);
  const [first, last] = [marked[0], marked[marked.length - 1]];
  const forward = await follow(marks, clipFrames(clip, first), first, 1, signal);
  const backward = await follow(marks, framesBackFrom(clip, last), last, -1, signal);
  const rounded = (value: number): number => Number(value.toFixed(2));
  return marks
    .flatMap(({ name, sightings }, i) =>
      sightings.flatMap((mark, index) => {
        const guess = !mark && reconcile(forward[i][index], backward[i][index]);
        if (!guess) return [];
        const { x, y } = toVideoPixel(clip, guess, index);
        return {
          frame: clip.range.start + index,
          point: name,
          x: rounded(x),
          y: rounded(y),
          confidence: CARRIED_CONFIDENCE,
        };
      }),
    )
    .filter((keypoint) => isInside(keypoint, clip.video));
}

/** One pass, which sets out afresh at each mark. The result is by track, then by frame. */
async function follow(
  marks: Track[],
  images: AsyncIterable<RgbImage>,
  start: number,
  step: 1 | -1,
  signal: AbortSignal,
): Promise<(Guess | undefined)[][]> {
  const cv = await loadOpenCv();
  const guesses = marks.map((): (Guess | undefined)[] => []);
  const followed: ({ point: FollowedPoint; from: number; mark: Pixel; picture: GrayImage } | undefined)[] = [];
  let tracker: Tracker | undefined;
  let frame = start;
  for await (const image of images) {
    signal.throwIfAborted();
    const picture = toGray(image);
    tracker?.advance(picture);
    tracker ??= new Tracker(cv, picture);
    for (const [i, { sightings }] of marks.entries()) {
      const [mark, latest] = [sightings[frame], followed[i]];
      // A few marks have no neighbours to follow through a fast swing, so a lost one is searched for.
      const found = latest && !latest.point.sighting && searchNear(cv, latest.picture, latest.mark, picture);
      if (found) tracker.resume(latest.point, found);
      if (latest?.point.sighting) guesses[i][frame] = { ...latest.point.sighting, age: Math.abs(frame - latest.from) };
      if (mark && latest) tracker.release(latest.point);
      if (mark) followed[i] = { point: tracker.follow(mark), from: frame, mark, picture };
    }
    frame += step;
  }
  return guesses;
}

function reconcile(a: Guess | undefined, b: Guess | undefined): Pixel | undefined {
  if (!a || !b) return a ?? b;
  if (pixelDistance(a, b) > AGREEMENT) return a.age <= b.age ? a : b;
  const share = a.age / (a.age + b.age);
  return { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
}
