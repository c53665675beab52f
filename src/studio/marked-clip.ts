import { InputError } from '../errors.js';
import type { Video } from '../formats/video/read.js';
import { resolveRange, type Clip } from '../pipeline/observe/clip.js';
import { SETTINGS_SCHEMA } from '../pipeline/settings.js';
import { fitWithin } from '../vision/image.js';
import type { Marks } from './api.js';

/** The frames that a run would use, at the size that it usually works at. */
export function markedClip(video: Video, { frames = {} }: Marks): Clip {
  const range = resolveRange(video, frames, () => undefined);
  const frameCount = range.end - range.start;
  if (frameCount < 2) throw new InputError('The last frame must come after the first. Change them under Run.');
  return { video, range, frameCount, size: fitWithin(video, SETTINGS_SCHEMA.parse({}).workingSize) };
}
