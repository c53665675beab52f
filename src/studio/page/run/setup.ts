import type { Marks } from '../../api.js';
import { referenceFrame } from '../../mark-rules.js';
import { checkbox, numberField } from '../controls.js';
import { counted, element, fill } from '../dom.js';
import type { Desk } from '../mark/desk.js';

/** What a run will start from, and the choices that are made here and not on the picture. */
export function setupParts(desk: Desk): HTMLElement[] {
  const { editor } = desk;
  const last = desk.video.times.length - 1;
  const setFrames = (change: Marks['frames']): void =>
    editor.change((marks) => ({
      frames: { ...marks.frames, ...change },
      // A box or a mask stays with the frame that it was drawn on.
      restFrame: (marks.box ?? marks.mask) ? referenceFrame(marks) : marks.restFrame,
    }));
  const frame = { min: '0', max: `${last}`, step: '1' };
  const first = numberField('First frame', { ...frame, placeholder: '0' }, (start) => setFrames({ start }));
  const final = numberField('Last frame', { ...frame, placeholder: `${last}` }, (value) =>
    setFrames({ end: value === undefined ? undefined : value + 1 }),
  );
  const size = numberField('Diagonal (m)', { min: '0.001', max: '100', step: 'any', placeholder: '0.15' }, (metres) =>
    editor.change(() => ({ size: metres })),
  );
  const hands = checkbox('Keep hands out of the object', true, (checked) =>
    editor.change(() => ({ hands: checked ? undefined : false })),
  );
  const facts = element('dl', 'facts');

  let shown: [Marks?, Desk['focus']['mesh']?] = [];
  const refresh = (): void => {
    const { marks } = editor;
    const { mesh } = desk.focus;
    if (marks === shown[0] && mesh === shown[1]) return;
    shown = [marks, mesh];
    const end = marks.frames?.end;
    first.input.value = `${marks.frames?.start ?? ''}`;
    final.input.value = end === undefined ? '' : `${end - 1}`;
    size.input.value = `${marks.size ?? ''}`;
    size.root.hidden = mesh !== undefined;
    hands.input.checked = marks.hands ?? true;
    fill(
      facts,
      ...Object.entries(factsOf(desk)).flatMap(([name, text]) => [element('dt', {}, name), element('dd', {}, text)]),
    );
  };
  desk.listen(refresh);
  refresh();
  return [facts, first.root, final.root, size.root, hands.root];
}

function factsOf({ editor: { marks }, focus: { mesh } }: Desk): Record<string, string> {
  const { keypoints, landmarks, mask, box, hold = 'auto' } = marks;
  const [names, frames] = [new Set(keypoints.map(({ point }) => point)), new Set(keypoints.map(({ frame }) => frame))];
  const placement = mesh?.camera
    ? 'its camera'
    : landmarks.length > 0
      ? counted(landmarks.length, 'landmark')
      : 'its outline';
  return {
    Outline: mask ? 'Your mask' : mesh?.camera ? "The mesh's" : box ? 'Cut out of your box' : 'Found automatically',
    Keypoints:
      names.size > 0
        ? `${counted(names.size, 'point')} in ${counted(frames.size, 'frame')}`
        : 'None; the tracker picks its own',
    Shape: mesh ? `Your mesh, placed by ${placement}` : 'The outline, inflated',
    Support: typeof hold === 'object' ? 'The marked box' : hold === 'none' ? 'None' : 'Found automatically',
  };
}
