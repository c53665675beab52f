import { expect, it } from 'vitest';
import { checkOptions, type RunOptions } from '../../../src/pipeline/commands/run-options.js';
import { readInputs } from '../../../src/pipeline/observe/inputs.js';
import { findRestShape } from '../../../src/pipeline/observe/rest/index.js';
import { Reporter } from '../../../src/pipeline/reporter.js';
import { lensBox, phoneClip } from '../../formats/lens/phone-clip.js';
import { numberedClip } from '../../formats/video/clips.js';
import { drawMask } from '../../geometry/solids.js';

/** At half the video's size. */
async function read(options: RunOptions) {
  const notes: string[] = [];
  const reporter = new Reporter((event) => event.kind === 'note' && notes.push(event.message));
  const inputs = await readInputs({ ...options, stillCamera: true }, 32, reporter);
  return { ...inputs, note: notes.filter((note) => note.includes('lens')).join() };
}

it('takes the lens from --fov, else from the file, in working pixels, and says which', async () => {
  const video = await phoneClip(lensBox('26'));
  const recorded = await read({ video });
  expect(recorded.focalLength).toBeCloseTo((32 * 26) / 34.61, 1);
  expect(recorded.note).toMatch(/metadata of .*phone.mov.* 26 mm.* 67.3 degrees/);
  const given = await read({ video, fov: 90 });
  expect(given.focalLength).toBeCloseTo(16);
  expect(given.note).toMatch(/from --fov: 90 degrees/);
  const unknown = await read({ video: await numberedClip(2) });
  expect(unknown.focalLength).toBeUndefined();
  expect(unknown.note).toMatch(/taken as 60 degrees.*--fov/);
});

it('inflates the silhouette under that lens', async () => {
  const inputs = await read({ video: await numberedClip(12), fov: 90 });
  const mask = drawMask(32, 24, (x, y) => Math.hypot(x - 16, y - 12) < 9);
  const { camera } = await findRestShape(inputs, { ...inputs, mask, restFrame: 0, vertices: 100 }, new Reporter());
  expect(camera.fx).toBeCloseTo(16);
});

it.each([
  [{ fov: 1.2 }, /--fov 1.2 is not between 5 and 130.*degrees/],
  [{ fov: 180 }, /not between/],
  [{ fov: 60, camera: 'camera.json' }, /--fov cannot be used with --camera/],
])('refuses %j', (options, cause) => {
  expect(() => checkOptions({ video: 'toy.mp4', ...options })).toThrow(cause);
});
