import { InputError } from '../../errors.js';
import { isInside, type Rectangle } from '../../vision/image.js';
import type { Mask } from '../../vision/masks/mask.js';
import { loadOpenCv } from '../../vision/opencv.js';
import { composeHomographies, invertHomography, measureShake } from '../../vision/stabilization/index.js';
import type { Reporter } from '../reporter.js';
import { clipFrames, type Clip } from './clip.js';

/**
 * The clip with a hand-held camera's shake taken out, if the background shows any.
 * @param reference the frame whose view all others are warped onto
 * @param object where the object is, so that it is not taken for background
 */
export async function stabilizeClip(
  clip: Clip,
  reference: number,
  object: Mask | Rectangle | undefined,
  reporter: Reporter,
): Promise<Clip> {
  const fromFirst = await measureShake(
    await loadOpenCv(),
    clipFrames(clip),
    object && ('data' in object ? object : maskOf(object, clip)),
  );
  if (!fromFirst) return clip;
  if (fromFirst.length !== clip.frameCount)
    throw new InputError(`${clip.video.path} gave another number of frames when read again. Copy it to a local disk.`);
  reporter.note('The camera moves. Its shake is taken out, using the background.');
  const toFirst = invertHomography(fromFirst[reference]);
  return { ...clip, shake: fromFirst.map((homography) => composeHomographies(homography, toFirst)) };
}

function maskOf(box: Rectangle, { size }: Clip): Mask {
  const inBox = (pixel: number): boolean =>
    isInside({ x: (pixel % size.width) - box.x, y: Math.floor(pixel / size.width) - box.y }, box);
  return { ...size, data: Uint8Array.from({ length: size.width * size.height }, (_, pixel) => Number(inBox(pixel))) };
}
