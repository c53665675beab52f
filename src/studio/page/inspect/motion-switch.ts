import type { Model, ModelFrame, Reenactment } from '../../../fields/model.js';
import { reenactedFrames } from '../../../pipeline/report/page/reenacted.js';
import { group, hint, segmented } from '../controls.js';

const MOTIONS = { replay: 'Replay', simulation: 'Simulation' } as const;
const MEANINGS: Record<keyof typeof MOTIONS, string> = {
  replay: 'The model, fitted to each frame of the video.',
  simulation: 'Physics alone from the first frame on, told only how the contacts move.',
};

/** Chooses between the frames as they were fitted and as they are simulated, starting with the former. */
export function motionSwitch(
  model: Model,
  reenactment: Reenactment,
  onChoose: (frames: ModelFrame[]) => void,
): HTMLElement {
  const frames = { replay: model.frames, simulation: reenactedFrames(model, reenactment) };
  const meaning = hint(MEANINGS.replay);
  const choice = segmented('Motion', MOTIONS, (motion) => {
    choice.show(motion);
    meaning.textContent = MEANINGS[motion];
    onChoose(frames[motion]);
  });
  choice.show('replay');
  return group('Motion', choice.root, meaning);
}
