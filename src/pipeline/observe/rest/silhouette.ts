import { InputError } from '../../../errors.js';
import type { Mask } from '../../../vision/masks/mask.js';
import { maskArea } from '../../../vision/masks/regions.js';
import { loadOpenCv } from '../../../vision/opencv.js';
import { findObject } from '../../../vision/segmentation/find-object.js';
import { segmentObject, type ObjectHints } from '../../../vision/segmentation/index.js';
import type { Reporter } from '../../reporter.js';
import { clipFrames, frameAt, framesBackFrom } from '../clip.js';
import type { Inputs } from '../inputs.js';
import { LEAST_MASK_AREA } from './shape.js';

/** Fewer keypoints than this enclose no area for GrabCut to learn the object's colours from. */
const FEWEST_SEEDS = 3;
const ADVICE = 'Give a --box around the object, or a --mask.';

/** The object in one frame: the user's mask, or cut out from the hints, or found from its motion. */
export async function findSilhouette(
  { clip, mask }: Pick<Inputs, 'clip' | 'mask'>,
  frame: number,
  hints: ObjectHints,
  reporter: Reporter,
): Promise<Mask> {
  if (mask) {
    if (maskArea(mask) >= LEAST_MASK_AREA) return mask;
    throw new InputError(
      `The --mask is nearly empty: it covers ${maskArea(mask)} pixels. Paint the whole object white, on black.`,
    );
  }
  const cv = await loadOpenCv();
  if (hints.box || hints.points.length >= FEWEST_SEEDS) {
    const cut = segmentObject(cv, await frameAt(clip, frame), hints);
    if (maskArea(cut) >= LEAST_MASK_AREA) return cut;
    throw new InputError(`The mask came out empty: nothing stands out from the background there. ${ADVICE}`);
  }
  // The motion lies in the longer part of the clip.
  const found = await findObject(
    cv,
    frame < clip.frameCount / 2 ? clipFrames(clip, frame) : framesBackFrom(clip, frame),
    hints.leaveOut,
  );
  if (maskArea(found.mask) < LEAST_MASK_AREA) {
    throw new InputError(
      `No object was found in ${clip.video.path}: ${found.doubt ?? 'the mask came out empty'}. ${ADVICE}`,
    );
  }
  if (found.doubt)
    reporter.warn(
      `The object may not have been found correctly: ${found.doubt}. Look at mask.png in the run folder. ${ADVICE}`,
    );
  return found.mask;
}
