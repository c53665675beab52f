import { expect, it } from 'vitest';
import { framesOfMaskFiles } from '../../../src/formats/masks/numbering.js';
import type { Video } from '../../../src/formats/video/read.js';

const VIDEO: Video = { path: 'toy.mp4', width: 64, height: 48, times: new Float64Array(6) };

function match(names: string, start = 0, end = 6, video = VIDEO) {
  const warnings: string[] = [];
  const files = names.split(' ').map((stem) => `${stem}.png`);
  const frames = framesOfMaskFiles('masks', files, video, { start, end }, (message) => warnings.push(message));
  return { frames: frames.join(' '), warnings };
}

it.each([
  ['00 01 02 03 04 05', '0 1 2 3 4 5'],
  ['frame_1 frame_2 frame_3 frame_4 frame_5 frame_6', '0 1 2 3 4 5'],
  ['0 2 4', '0 2 4'],
  ['2 4 6', '1 3 5'],
  ['frame_000002 frame_000004', '2 4'],
  ['sam2_0_obj1 sam2_3_obj1', '0 3'],
])('takes %s for frames %s', (names, frames) => {
  expect(match(names)).toEqual({ frames, warnings: [] });
});

it.each([
  ['0 1 2', 0, 6, '0 1 2', /another frame rate/],
  ['0 1 2', 2, 5, '2 3 4', /taken for frames 2 to 4/],
  ['1 2 3', 2, 5, '2 3 4', /taken for frames 2 to 4/],
  ['3 4 5', 0, 6, '3 4 5', /count from 0/],
  ['frame_000001 frame_000002', 0, 6, '1 2', /count from 0/],
])('says how it takes %s with --frames %i:%i', (names, start, end, frames, warning) => {
  expect(match(names, start, end)).toEqual({ frames, warnings: [expect.stringMatching(warning)] });
});

it.each([
  ['1 2 3 4 5', /numbered 1 to 5.*6 frames.*from 0 or from 1/],
  ['2 4', /from 0 or from 1/],
  ['0 1 2 3 4 5 6', /numbered 0 to 6.*6 frames/],
  ['0_1 0_2 1_1 1_2', /several objects/],
  ['01 1', /not of one series/],
  ['first last', /first.png has no frame number/],
])('refuses %s', (names, cause) => {
  expect(() => match(names)).toThrow(cause);
});

it("goes by the names of a folder's pictures", () => {
  const names = [10, 20, 30, 40, 50, 60].map((number) => `${number}.jpg`);
  const folder: Video = { ...VIDEO, source: { kind: 'folder', names, gain: 1 } };
  expect(match('20 50', 0, 6, folder).frames).toBe('1 4');
  expect(match('m10 m20 m30 m40 m50 m60', 0, 6, folder).frames).toBe('0 1 2 3 4 5');
});
