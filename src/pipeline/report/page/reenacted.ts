import type { Contact, Model, ModelFrame, Reenactment } from '../../../fields/model.js';

/** The model's frames, each in its simulated state. */
export function reenactedFrames({ frames }: Pick<Model, 'frames'>, { states }: Reenactment): ModelFrame[] {
  return frames.map((frame, i) => ({ ...frame, ...states[i] }));
}

/** Whether a contact holds in one of the frames. The simulation spaces them evenly, whatever the video's own times. */
export function isActing(
  { from, until }: Pick<Contact, 'from' | 'until'>,
  frames: Pick<ModelFrame, 'time'>[],
  index: number,
): boolean {
  const step = (frames[frames.length - 1].time - frames[0].time) / (frames.length - 1) || 1;
  return index >= Math.round(from / step) && index <= Math.round(until / step);
}
