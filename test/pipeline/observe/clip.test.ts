import { rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  clipFrames,
  forgetFrames,
  frameAt,
  keepFrames,
  openClip,
  opening,
  resizeClip,
  someFrames,
} from '../../../src/pipeline/observe/clip.js';
import { noWarning, refusal } from '../../formats/scratch.js';
import { collect, numberedClip, numberOf } from '../../formats/video/clips.js';

const open = async () => openClip(await numberedClip(8), { start: 1 }, 64, noWarning);

it('gives the wanted frames that the clip has, in order and once each', async () => {
  const frames = await collect(someFrames(await open(), [5, -1, 0, 5, 1, 7]));
  expect(frames.map(([frame]) => frame)).toEqual([0, 1, 5]);
  expect(frames.map(([, image]) => numberOf(image))).toEqual([1, 2, 6]);
});

it('needs the file no more for frames that are kept, until they are forgotten', async () => {
  const clip = await open();
  keepFrames(clip);
  await collect(someFrames(clip, [0, 1, 4]));
  expect((await collect(clipFrames(clip))).map(numberOf)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  expect(await frameAt(resizeClip(clip, { width: 32, height: 24 }), 2)).toMatchObject({ width: 32 });
  rmSync(clip.video.path);
  expect((await collect(clipFrames(clip, 3, 6))).map(numberOf)).toEqual([4, 5, 6]);
  expect((await collect(clipFrames(opening(clip, 2)))).map(numberOf)).toEqual([1, 2]);
  forgetFrames(clip);
  expect(await refusal(frameAt(clip, 0))).toMatch(/Cannot decode frame 1/);
});

it('keeps nothing of a clip that does not fit', async () => {
  // Five such frames fill the budget.
  const clip = resizeClip(await open(), { width: 4400, height: 3300 });
  for (const [part, isKept] of [
    [opening(clip, 5), true],
    [clip, false],
  ] as const) {
    keepFrames(part);
    expect((await frameAt(part, 0)) === (await frameAt(part, 0))).toBe(isKept);
  }
});
