import { InputError } from '../errors.js';
import type { Video } from '../formats/video/read.js';
import { toWorkingPixel } from '../pipeline/observe/clip.js';
import { findHands } from '../pipeline/observe/hands.js';
import { changesIn, findSilhouette } from '../pipeline/observe/rest/silhouette.js';
import { resizeMask } from '../vision/masks/regions.js';
import { runsOf } from '../vision/masks/runs.js';
import type { Marks } from './api.js';
import { referenceFrame } from './mark-rules.js';
import { markedClip } from './marked-clip.js';

/** The mask that `run` would find from the box, the keypoints or the motion, as run lengths. */
export async function findMask(video: Video, marks: Marks): Promise<number[]> {
  const reference = referenceFrame(marks);
  const clip = markedClip(video, marks);
  const { start, end } = clip.range;
  if (reference < start || reference >= end) {
    throw new InputError(
      `The rest frame, ${reference}, is not among the frames used, ${start} to ${end - 1}. Choose another.`,
    );
  }
  const { box } = marks;
  const extent = box && toWorkingPixel(clip, { x: box.width, y: box.height });
  const frame = reference - start;
  const hands =
    marks.hands === false ? undefined : await findHands(clip, frame, { video: video.path }, () => undefined);
  const hints = {
    box: box && extent && { ...toWorkingPixel(clip, box), width: extent.x, height: extent.y },
    points: marks.keypoints.filter((point) => point.frame === reference).map((point) => toWorkingPixel(clip, point)),
    leaveOut: await hands?.maskAt(frame),
  };
  const { mask } = await findSilhouette(clip, frame, changesIn(clip), hints);
  return runsOf(resizeMask(mask, video));
}
