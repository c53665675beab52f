import { InputError } from '../../../errors.js';
import { range, spread } from '../../../numerics/statistics.js';
import { findFeet } from '../../../vision/feet.js';
import { toGray, type GrayImage, type Pixel, type Rectangle, type RgbImage } from '../../../vision/image.js';
import type { Mask } from '../../../vision/masks/mask.js';
import { highlighted } from '../../../vision/render/draw.js';
import type { FoundObject } from '../../../vision/segmentation/index.js';
import type { Track } from '../../../vision/tracking/track.js';
import type { RunOptions } from '../../commands/run-options.js';
import { cleanScan } from '../../meshing/clean-scan.js';
import type { Reporter } from '../../reporter.js';
import type { WorkerPool } from '../../workers/pool.js';
import { frameAt, frameTimes, opening, someFrames, type Clip } from '../clip.js';
import type { Inputs } from '../inputs.js';
import { maskAt as givenMaskAt, maskedFrames } from '../masks.js';
import { trackClip } from '../tracks.js';
import { chooseRestFrame, hintsAt, OPENING_FRAMES, startsInMotion } from './frame.js';
import { restShapeFromMask } from './inflated.js';
import { placeMesh } from './placement.js';
import { outlineOf, restShapeFromMesh, type RestShape } from './shape.js';
import { changesIn, checkedMask, findSilhouette, maskAdvice } from './silhouette.js';

/** The diagonal of a toy, in metres. One video cannot tell an object's size. */
const USUAL_SIZE = 0.15;
/** Enough tracks to tell when the object is at rest. */
const SCOUT_POINTS = 50;
/** Enough frames to tell whether a foot stays. */
const FEET_FRAMES = 13;

/** What the user said of the object's shape and place. */
export type ShapeHints = Pick<
  Inputs,
  'mesh' | 'camera' | 'focalLength' | 'intrinsics' | 'landmarks' | 'mask' | 'masks' | 'box' | 'restFrame'
> &
  Pick<RunOptions, 'object' | 'size' | 'keypointsOnly'> & { vertices: number };

/**
 * The rest frame, and in it the user's mesh if there is one, or else the silhouette made solid.
 * @param show saves a picture of a doubtful mask, and gives its path
 */
export async function findRestShape(
  { clip, marks, hands: handsIn }: Pick<Inputs, 'clip' | 'marks' | 'hands'>,
  given: ShapeHints,
  reporter: Reporter,
  show: (picture: RgbImage) => Promise<string>,
  pool?: WorkerPool,
): Promise<RestShape> {
  const { camera, focalLength, intrinsics, landmarks, vertices } = given;
  const mesh = given.mesh && cleanScan(given.mesh, (message) => reporter.warn(`--mesh: ${message}`));
  const changes = changesIn(clip);
  if (!(await changes.reach(1))) {
    throw new InputError(
      `Nothing moves in ${clip.video.path}: its frames are all alike. Give a clip, or --frames, in which the object moves.`,
    );
  }
  const maskAt = async (frame: number, hints: { box?: Rectangle; points: Pixel[] }): Promise<FoundObject> => {
    if (given.mask) return { mask: checkedMask(given.mask) };
    if (mesh && camera) return { mask: outlineOf(mesh, camera) };
    const hands = await handsIn?.maskAt(frame);
    if (hands && given.object === 'hand') return { mask: hands };
    return findSilhouette(clip, frame, changes, { ...hints, leaveOut: hands }, pool);
  };

  let frame = given.restFrame ?? 0;
  let found = await maskAt(frame, { box: given.box, points: marks.flatMap(({ sightings }) => sightings[frame] ?? []) });
  const scout = (part: Clip): Promise<Track[]> =>
    trackClip(part, { frame: 0, mask: found.mask, marks: [], count: SCOUT_POINTS }, () => undefined);
  if (
    given.restFrame === undefined &&
    !given.keypointsOnly &&
    !given.object &&
    startsInMotion(await scout(opening(clip, OPENING_FRAMES)))
  ) {
    // A single mask belongs to the first frame, so with one no other frame can be taken.
    const tracks = given.mask && !given.masks ? [] : await scout(clip);
    const chosen = chooseRestFrame(tracks, frameTimes(clip), given.masks && maskedFrames(given.masks));
    if (chosen === undefined) {
      reporter.warn(
        'The clip starts in motion, and its first frame is taken as the rest shape. If the object is deformed there, give --rest-frame.',
      );
    } else {
      reporter.note(`The clip starts in motion. Frame ${clip.range.start + chosen} is taken as the rest frame.`);
      frame = chosen;
      if (given.masks) given = { ...given, mask: givenMaskAt(given.masks, frame) };
      found = await maskAt(frame, hintsAt(frame, tracks, given.box));
    }
  }

  const image = await frameAt(clip, frame);
  const { mask, doubt } = found;
  if (doubt) {
    const picture = await show(highlighted(image, mask));
    reporter.warn(`The object may not have been found correctly: ${doubt}. Look at ${picture}. ${maskAdvice(given)}`);
  }
  if (!mesh)
    return restShapeFromMask(mask, frame, image, {
      size: given.size ?? USUAL_SIZE,
      vertices,
      camera,
      focalLength,
      intrinsics,
      feet: await feetIn(clip, image, mask),
    });
  return restShapeFromMesh(
    mesh,
    camera ?? placeMesh(mesh, { clip, landmarks, marks, focalLength, intrinsics }, frame, mask, reporter),
    frame,
    image,
    given.mask,
  );
}

async function feetIn(clip: Clip, image: RgbImage, mask: Mask): Promise<Pixel[]> {
  const others: GrayImage[] = [];
  for await (const [, other] of someFrames(clip, spread(range(clip.frameCount), FEET_FRAMES)))
    others.push(toGray(other));
  return findFeet(toGray(image), mask, others);
}
