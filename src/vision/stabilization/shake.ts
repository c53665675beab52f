import { median } from '../../numerics/statistics.js';
import { isInside, pixelDistance, toGray, type GrayImage, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import type { OpenCv } from '../opencv.js';
import { followPoints } from '../tracking/flow.js';
import type { Warp } from '../tracking/warp.js';
import { chooseAnchors, chooseWitnesses, FEWEST_ANCHORS, spanBackground, type Anchor } from './anchors.js';
import { findConsensus, weightOf, type Consensus, type Vote } from './fit.js';
import { applyHomography, shiftHomography, type Homography } from './homography.js';

/** A camera whose background never moves further than this, in pixels, is still. */
const STILL_PIXELS = 1;
/** Noise alone shifts a match by less than this, in pixels. */
const UNMOVED_PIXELS = 0.5;
/** The correlation with the first frame at which a patch counts as found. */
const SAME_POINT = 0.8;
/** If this share of the anchors are found from their last places, the costly search by optical flow is skipped. */
const CLEAR_MAJORITY = 0.6;
/** The background must be found in this share of the frames. */
const LEAST_MEASURED = 0.5;

/**
 * The camera's motion: for each frame, the map from the first frame's pixels to its own. Every frame is matched against
 * the first, so errors do not add up; a frame in which the background is not found keeps the map of the one before.
 * Undefined if the camera is still, or the background is too plain to tell.
 * @param object the object in the first frame, whose motion says nothing of the camera's
 */
export async function measureShake(
  cv: OpenCv,
  frames: AsyncIterable<RgbImage>,
  object?: Mask,
): Promise<Homography[] | undefined> {
  const path: Homography[] = [];
  let anchors: Anchor[] = [];
  let witnesses: Anchor[] = [];
  let latest: View | undefined;
  let measured = 0;
  let furthest = 0;
  for await (const frame of frames) {
    const image = toGray(frame);
    const isBackground = (points: Anchor[] | Vote[]): boolean =>
      spanBackground(
        points.map(({ from }) => from),
        image,
        object !== undefined,
      );
    if (latest) {
      const unmoved = furthest <= STILL_PIXELS ? findUnmoved(witnesses, image) : undefined;
      const { H, agreeing } = unmoved ?? locate(cv, anchors, latest, image);
      if (unmoved || isBackground(agreeing)) {
        latest = { image, H };
        measured++;
        furthest = Math.max(furthest, median(agreeing.map(({ from, to }) => pixelDistance(from, to))));
      }
    } else {
      anchors = chooseAnchors(cv, image, object);
      if (!isBackground(anchors)) return undefined;
      witnesses = chooseWitnesses(anchors, image);
      latest = { image, H: shiftHomography(0, 0) };
    }
    path.push(latest.H);
  }
  return furthest > STILL_PIXELS && measured >= LEAST_MEASURED * (path.length - 1) ? path : undefined;
}

/** A frame in which the background was found. */
interface View {
  image: GrayImage;
  H: Homography;
}

/** The witnesses that are where they were in the first frame, if that is at least half of those that can be found. */
function findUnmoved(witnesses: Anchor[], image: GrayImage): Consensus | undefined {
  const H = shiftHomography(0, 0);
  const votes = findAgain(witnesses, image, H);
  const agreeing = votes.filter(({ from, to }) => pixelDistance(from, to) <= UNMOVED_PIXELS);
  return agreeing.length >= Math.max(FEWEST_ANCHORS, votes.length / 2) ? { H, agreeing } : undefined;
}

function locate(cv: OpenCv, anchors: Anchor[], latest: View, image: GrayImage): Consensus {
  const inView = anchors.filter(({ from }) => isInside(applyHomography(latest.H, from), image));
  const nearby = matchAnchors(inView, image, latest.H);
  if (weightOf(nearby.agreeing) >= CLEAR_MAJORITY * weightOf(inView)) return nearby;

  const starts = inView.map(({ from }) => applyHomography(latest.H, from));
  const flowed = followPoints(cv, latest.image, image, starts).flatMap((to, i) => (to ? [{ ...inView[i], to }] : []));
  const afar = matchAnchors(inView, image, findConsensus(flowed, latest.H).H);
  return weightOf(afar.agreeing) > weightOf(nearby.agreeing) ? afar : nearby;
}

function matchAnchors(anchors: Anchor[], image: GrayImage, guess: Homography): Consensus {
  return findConsensus(findAgain(anchors, image, guess), guess);
}

function findAgain(anchors: Anchor[], image: GrayImage, guess: Homography): Vote[] {
  return anchors.flatMap((anchor): Vote[] => {
    const match = anchor.patch.match(image, warpOf(anchor, guess));
    return match && match.correlation >= SAME_POINT ? [{ ...anchor, to: match.warp }] : [];
  });
}

function warpOf({ from: { x, y } }: Anchor, H: Homography): Warp {
  const at = applyHomography(H, { x, y });
  const right = applyHomography(H, { x: x + 1, y });
  const below = applyHomography(H, { x, y: y + 1 });
  return { ...at, linear: [right.x - at.x, below.x - at.x, right.y - at.y, below.y - at.y] };
}
