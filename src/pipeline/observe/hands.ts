import { InputError, type Warn } from '../../errors.js';
import { loadHandDetector, type HandDetector } from '../../formats/hands/index.js';
import { leastBy, range, spread } from '../../numerics/statistics.js';
import { pointAt, type Vec3 } from '../../numerics/vec3.js';
import { project } from '../../vision/camera.js';
import { Guide } from '../../vision/guided/guide.js';
import { confirmedHands } from '../../vision/hands/confirm.js';
import { clearOfHands, touchedPlaces, type HandKeyframe } from '../../vision/hands/contact.js';
import { followHand, landmarkTracks, mostAlike } from '../../vision/hands/follow.js';
import { FINGERTIPS, handMask, type Hand, type HandMaskOptions } from '../../vision/hands/index.js';
import { knuckleCenter, palmLength } from '../../vision/hands/landmarks.js';
import { isInside, pixelDistance, type Pixel, type RgbImage } from '../../vision/image.js';
import { covers, type Mask } from '../../vision/masks/mask.js';
import type { Track } from '../../vision/tracking/track.js';
import type { RunOptions } from '../commands/run-options.js';
import { WorkerPool } from '../workers/pool.js';
import { defineTask } from '../workers/task.js';
import { frameAt, someFrames, toVideoPixel, type Clip } from './clip.js';
import type { RestShape } from './rest/shape.js';

/** The hands in a clip, in its frames and working pixels. */
export interface Hands {
  /** Hands and forearms, or only the hand that is the object. Undefined if there is none in that frame. */
  maskAt(frame: number): Promise<Mask | undefined>;
  /** The 21 landmarks if a hand is the object, and otherwise empty. */
  marks: Track[];
  /** The rest frame, then others spread over the clip. */
  keyframes: HandKeyframe[];
}

type HandOptions = Pick<RunOptions, 'handModel' | 'object' | 'box'>;

interface HandSearch extends HandOptions {
  clip: Clip;
  restFrame: number;
}

/** What was found in the frames that were looked at. */
interface HandSightings {
  detections: Map<number, Hand[]>;
  /** The hand that is the object, in the frames that show it. */
  followed?: Map<number, Hand>;
  keyframes: HandKeyframe[];
}

/** Detection is slow, so it runs on few frames. The tracker carries landmarks through those between. */
const SPREAD_KEYFRAMES = 8;
const LANDMARK_STRIDE = 5;
const MOST_LANDMARK_FRAMES = 40;
/** No landmark is on the forearm, so nothing would tell how it moves. */
const HAND_AS_OBJECT: HandMaskOptions = { forearms: false, margin: 0 };

export function findHands(clip: Clip, restFrame: number, options: RunOptions, warn: Warn): Promise<Hands> {
  return startFindingHands(clip, restFrame, options, new WorkerPool(1))(warn);
}

/** Lets another thread look for the hands, while the caller goes on with something else. */
export function startFindingHands(
  clip: Clip,
  restFrame: number,
  { hands: expected, handModel, object, box }: RunOptions,
  pool: WorkerPool,
): (warn: Warn) => Promise<Hands> {
  const search = { clip, restFrame, handModel, object, box };
  const pending = pool.startApart(handsTask, search);
  return async (warn) => {
    const { detections, followed, keyframes } = await pending();
    if (expected && [...detections.values()].every((hands) => hands.length === 0)) {
      warn(
        `--hands found no hand in the ${detections.size} frames of ${clip.video.path} that it looked at. A hand is found only if its palm or back is in view.`,
      );
    }
    const lookAt = async (frame: number): Promise<HandKeyframe> =>
      keyframeOf(frame, await frameAt(clip, frame), { detections, followed }, await detectorFor(search));
    const known = new Map(keyframes.map((keyframe) => [keyframe.frame, keyframe]));
    return {
      keyframes,
      marks: followed ? landmarkTracks(followed, clip.frameCount, clip.size) : [],
      async maskAt(frame: number): Promise<Mask | undefined> {
        const keyframe = known.get(frame) ?? (await lookAt(frame));
        known.set(frame, keyframe);
        return keyframe.mask.data.includes(1) ? keyframe.mask : undefined;
      },
    };
  };
}

export const handsTask = defineTask(import.meta.url, 'handsTask', () => searchHands);

async function searchHands(search: HandSearch): Promise<HandSightings> {
  const { clip, restFrame } = search;
  const detect = await detectorFor(search);
  const isObject = search.object === 'hand';
  const markCount = Math.min(MOST_LANDMARK_FRAMES - 1, Math.ceil(clip.frameCount / LANDMARK_STRIDE) + 1);
  const sampled = spread(range(clip.frameCount), isObject ? markCount : SPREAD_KEYFRAMES);
  const keys = [...new Set([restFrame, ...spread(sampled, SPREAD_KEYFRAMES)])];
  const detections = new Map<number, Hand[]>();
  const images: { frame: number; image: RgbImage }[] = [];
  for await (const [frame, image] of someFrames(clip, [restFrame, ...sampled])) {
    detections.set(frame, detect(image));
    if (keys.includes(frame)) images.push({ frame, image });
  }
  const followed = isObject
    ? followHand(detections, restFrame, prominentHand(clip, detections, restFrame, search))
    : undefined;
  const keyframes = keys
    .flatMap((key) => images.filter(({ frame }) => frame === key))
    .map(({ frame, image }) => keyframeOf(frame, image, { detections, followed }, detect));
  return { detections, followed, keyframes };
}

async function detectorFor({ handModel, object }: HandOptions): Promise<HandDetector> {
  const detector = await loadHandDetector(handModel);
  return object === 'hand' ? detector : (image) => confirmedHands(detector, image);
}

function keyframeOf(
  frame: number,
  image: RgbImage,
  { detections, followed }: Omit<HandSightings, 'keyframes'>,
  detect: HandDetector,
): HandKeyframe {
  const handsIn = (): Hand[] => {
    if (!followed) return detections.get(frame) ?? detect(image);
    const [[, nearest]] = [...followed].sort(([a], [b]) => Math.abs(a - frame) - Math.abs(b - frame));
    const hand = detections.has(frame) ? followed.get(frame) : mostAlike(nearest, detect(image));
    return hand ? [hand] : [];
  };
  const hands = handsIn();
  const fingertips = hands.flatMap(({ landmarks }) => FINGERTIPS.map((tip) => landmarks[tip]));
  return { frame, mask: handMask(image, hands, followed ? HAND_AS_OBJECT : {}), fingertips };
}

/** Points cannot be followed under a hand, so one that lies over most of those in view is the object itself. */
export function withoutFalseHands(hands: Hands, tracks: Track[]): Hands {
  if (hands.marks.length > 0) return hands;
  const keyframes = hands.keyframes.map((keyframe) => {
    const { frame, mask } = keyframe;
    const seen = tracks.flatMap(({ sightings }) => sightings[frame] ?? []);
    const isFalse = seen.filter((sighting) => covers(mask, sighting)).length > seen.length / 2;
    return isFalse ? { frame, mask: { ...mask, data: new Uint8Array(mask.data.length) }, fingertips: [] } : keyframe;
  });
  return { ...hands, keyframes };
}

/**
 * The tracks in the same order, with the tracker's own points unseen where a hand is over them. One that was chosen on
 * a hand is left with no sighting. If a hand is the object, nothing is removed.
 */
export function withoutHands(tracks: Track[], hands: Hands, restFrame: number): Track[] {
  if (hands.marks.length > 0) return tracks;
  return tracks.map((track) => (track.origin === 'found' ? clearOfHands(track, hands.keyframes, restFrame) : track));
}

/** The places on the object that fingertips touch, as pixels of the rest frame. None if a hand is the object. */
export function touchedPixels(tracks: Track[], hands: Hands, restFrame: number): Pixel[] {
  if (hands.marks.length > 0) return [];
  return touchedPlaces(withoutHands(tracks, hands, restFrame), hands.keyframes, restFrame);
}

/** The same places on the rest shape, or at the nearest point of its outline. */
export function touchedPoints(tracks: Track[], hands: Hands, { frame, camera, surface }: RestShape): Vec3[] {
  const guide = new Guide(camera, surface);
  const vertices = [...new Set(surface.triangles)].map((vertex) => pointAt(surface.positions, vertex));
  return touchedPixels(tracks, hands, frame).map((pixel) => {
    const point = guide.pointAt(pixel);
    if (point) return guide.corner(point.triangle, 0);
    return leastBy(vertices, (vertex) => {
      const [x, y] = project(camera, vertex);
      return pixelDistance({ x, y }, pixel);
    });
  });
}

/** The largest hand in the rest frame, of those in the user's box if there is one. */
function prominentHand(clip: Clip, detections: Map<number, Hand[]>, restFrame: number, { box }: HandOptions): Hand {
  const inBox = (hand: Hand): boolean => {
    const { x, y } = toVideoPixel(clip, knuckleCenter(hand), restFrame);
    return !box || isInside({ x: x - box.x, y: y - box.y }, box);
  };
  const hands = detections.get(restFrame) ?? [];
  const largest = hands
    .filter(inBox)
    .sort((a, b) => palmLength(b) - palmLength(a))
    .at(0);
  if (largest) return largest;

  const {
    video,
    range: { start },
  } = clip;
  const missing = `--object hand found no hand in frame ${start + restFrame} of ${video.path}`;
  if (hands.length > 0) throw new InputError(`${missing} within the --box. Move the box, or leave it out.`);
  const [other] = [...detections].find(([, found]) => found.length > 0) ?? [];
  throw new InputError(
    other === undefined
      ? `${missing}, nor in any other that it looked at. Film the whole hand, well lit, with its palm or back in view.`
      : `${missing}, which is the rest frame. Give a --rest-frame that shows it, such as ${start + other}.`,
  );
}
