import { InputError } from '../../../errors.js';
import { range, spread } from '../../../numerics/statistics.js';
import type { RgbImage } from '../../../vision/image.js';
import type { Mask } from '../../../vision/masks/mask.js';
import { maskArea } from '../../../vision/masks/regions.js';
import { loadOpenCv } from '../../../vision/opencv.js';
import { Changes } from '../../../vision/segmentation/change.js';
import { searchedArea, segmentObject, type FoundObject, type ObjectHints } from '../../../vision/segmentation/index.js';
import { joinCues, motionCueFinder } from '../../../vision/segmentation/motion-cues.js';
import { cropped, enlarge } from '../../../vision/segmentation/rectangles.js';
import { inBatches, WorkerPool } from '../../workers/pool.js';
import { defineTask } from '../../workers/task.js';
import { clipFrames, someFrames, type Clip } from '../clip.js';
import { LEAST_MASK_AREA } from './shape.js';

/** The frames that the wanted one is compared with: so many from all over the clip, and those this far from it. */
const SPREAD_FRAMES = 13;
const NEARBY_FRAMES = [-3, -1, 1, 3];
/** They are compared in batches of this many. Each thread that takes one must load OpenCV, so there are few. */
const BATCH_FRAMES = 4;
/** A hand that fills more of the box than this is the object: a pink toy may be taken for one. */
const MOST_OF_BOX = 0.4;

export function checkedMask(mask: Mask): Mask {
  if (maskArea(mask) >= LEAST_MASK_AREA) return mask;
  throw new InputError(
    `The --mask is nearly empty: it covers ${maskArea(mask)} pixels. Paint the whole object white, on black.`,
  );
}

/** What a user can do about a wrong mask. */
export function maskAdvice({ box }: Pick<ObjectHints, 'box'>): string {
  return box ? 'Give a closer --box, or a --mask.' : 'Give a --box around the object, or a --mask.';
}

export function changesIn(clip: Clip): Changes {
  return new Changes((start) => clipFrames(clip, start));
}

export const motionCuesTask = defineTask(import.meta.url, 'motionCuesTask', async (image: RgbImage) =>
  motionCueFinder(await loadOpenCv(), image),
);

/** The object in one frame, from the hints and from how the clip moves. */
export async function findSilhouette(
  clip: Clip,
  frame: number,
  changes: Changes,
  hints: ObjectHints,
  pool: WorkerPool = new WorkerPool(1),
): Promise<FoundObject> {
  const wanted = [frame, ...spread(range(clip.frameCount), SPREAD_FRAMES), ...NEARBY_FRAMES.map((by) => frame + by)];
  const images = new Map<number, RgbImage>();
  for await (const [index, image] of someFrames(clip, wanted)) images.set(index, image);
  const image = images.get(frame);
  if (!image) throw new InputError(`Frame ${clip.range.start + frame} of ${clip.video.path} could not be decoded.`);
  const area = searchedArea(image, hints);
  const others = [...images.values()].filter((other) => other !== image).map((other) => cropped(other, area));
  const cues = joinCues(area, await pool.map(motionCuesTask, cropped(image, area), inBatches(others, BATCH_FRAMES)));
  const footage = { image, cues, changes };

  const cv = await loadOpenCv();
  const { box, leaveOut } = hints;
  const inBox = box && leaveOut && cropped(leaveOut, enlarge(box, 0, image));
  const isHand = !inBox || maskArea(inBox) < MOST_OF_BOX * inBox.data.length;
  let found = await segmentObject(cv, footage, { ...hints, leaveOut: isHand ? leaveOut : undefined });
  if (leaveOut && isHand && maskArea(found.mask) < LEAST_MASK_AREA)
    found = { ...(await segmentObject(cv, footage, { ...hints, leaveOut: undefined })), doubt: 'it may be a hand' };
  if (maskArea(found.mask) >= LEAST_MASK_AREA) return found;
  throw new InputError(
    `No object was found in ${clip.video.path}: the mask came out empty. Nothing moves, or what does looks like its background. ${maskAdvice(hints)}`,
  );
}
