import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp, { type Sharp } from 'sharp';
import { expect, it } from 'vitest';
import { isMaskSeries, readMaskSeries } from '../../../src/formats/masks/index.js';
import { writeVideo } from '../../../src/formats/video/write.js';
import { range } from '../../../src/numerics/statistics.js';
import { maskArea } from '../../../src/vision/masks/regions.js';
import { drawMask } from '../../geometry/solids.js';
import { paint, texture } from '../../vision/pictures.js';
import { noWarning, refusal, scratchFile, scratchFolder, scratchPath } from '../scratch.js';
import { collect, convert } from '../video/clips.js';

const SIZE = { width: 128, height: 96 };
const VIDEO = { path: 'toy.mp4', ...SIZE, times: Float64Array.of(0, 0.04, 0.08) };
const [BLACK, WHITE, RED, GREEN] = [
  [0, 0, 0],
  [255, 255, 255],
  [128, 0, 0],
  [0, 128, 0],
];

type Color = number[] | ((x: number, y: number) => number[]);
const inDisc = (frame: number) => (x: number, y: number) => Math.hypot(x - 45 - 10 * frame, y - 48) < 30;
const twoObjects: Color = (_, y) => (y < 48 ? RED : GREEN);
/** Bright above and dark below, with a black eye. */
const toy: Color = (x, y) =>
  Math.hypot(x - 55, y - 40) < 4 ? BLACK : [(y < 55 ? 200 : 70) + 12 * texture(x, y), 50 + 12 * texture(y, x), 30];

function pictureOf(frame: number, inside: Color, outside: Color = BLACK) {
  return paint(SIZE.width, SIZE.height, (x, y) => {
    const color = inDisc(frame)(x, y) ? inside : outside;
    return Array.isArray(color) ? color : color(x, y);
  });
}

async function folderOf(
  inside: Color,
  outside: Color = BLACK,
  save: (image: Sharp, frame: number) => Sharp = (image) => image,
  folder = scratchFolder(),
) {
  mkdirSync(folder, { recursive: true });
  for (const frame of range(3)) {
    const image = sharp(pictureOf(frame, inside, outside).data, { raw: { ...SIZE, channels: 3 } });
    writeFileSync(join(folder, `0000${frame}.png`), await save(image.png(), frame).toBuffer());
  }
  return folder;
}

async function videoOf(inside: Color, outside: Color = BLACK, frames = range(3)) {
  const path = scratchPath('masks.mp4');
  const pictures = frames.map((frame) => pictureOf(frame, inside, outside));
  await writeVideo(path, pictures, { framesPerSecond: 25, quality: 23 });
  return path;
}

function read(path: string, start = 0, warn: (message: string) => void = noWarning) {
  return collect(readMaskSeries(path, VIDEO, { start, end: 3 }, SIZE, warn));
}

/** The frames whose mask is within 4% of the disc. */
function rightFrames(masks: Awaited<ReturnType<typeof read>>) {
  return masks.flatMap(({ frame, mask }) => {
    const scale = SIZE.width / mask.width;
    const truth = drawMask(mask.width, mask.height, (x, y) => inDisc(frame)(scale * x, scale * y));
    const wrong = mask.data.filter((inside, pixel) => inside !== truth.data[pixel]).length;
    return wrong < 0.04 * maskArea(truth) ? [frame] : [];
  });
}

it.each([
  ['a palette', () => folderOf(RED, BLACK, (image) => image.png({ palette: true }))],
  ['labels 0 and 1', () => folderOf([1, 1, 1], BLACK, (image) => image.toColourspace('b-w'))],
  ['black on white', () => folderOf(BLACK, WHITE)],
  ['larger pictures with soft edges', () => folderOf(WHITE, BLACK, (image) => image.resize(320, 240))],
  ['JPEG', () => folderOf(WHITE, BLACK, (image) => image.jpeg({ quality: 50 }))],
  ['cut-out pictures', () => folderOf(toy)],
  ['a black and white video', () => videoOf(WHITE)],
  ['a coloured video', () => videoOf(RED)],
  ['a cut-out on black', () => videoOf(toy)],
  ['a cut-out on green', () => videoOf(toy, [0, 255, 0])],
  ['a larger, coarse video', async () => convert(['-i', await videoOf(WHITE), '-s', '256x192', '-q:v', '12'], 'm.avi')],
  ['a GIF', async () => convert(['-i', await videoOf(WHITE)], 'masks.gif')],
])('reads %s', async (_, make) => {
  const path = await make();
  expect(await isMaskSeries(path)).toBe(true);
  expect(rightFrames(await read(path))).toEqual([0, 1, 2]);
});

it('leaves one picture, even a broken one, to the reader of single masks', async () => {
  expect(await isMaskSeries(join(await folderOf(WHITE), '00000.png'))).toBe(false);
  expect(await isMaskSeries(scratchFile('mask.png', 'words'))).toBe(false);
});

it("finds one object's subfolder among stray files, and refuses two", async () => {
  const root = scratchFolder();
  const first = await folderOf(RED, BLACK, undefined, join(root, 'toy', '001'));
  mkdirSync(join(root, '__MACOSX'));
  for (const folder of [root, first])
    for (const name of ['.DS_Store', 'Thumbs.db', '._00000.png']) writeFileSync(join(folder, name), 'x');
  expect(rightFrames(await read(root))).toEqual([0, 1, 2]);
  await folderOf(RED, BLACK, undefined, join(root, 'toy', '002'));
  expect(await refusal(read(root))).toMatch(/several objects or videos: 001 and 002/);
});

it('reads only the range, also from a video of just that', async () => {
  for (const path of [await folderOf(WHITE), await videoOf(WHITE)])
    expect(rightFrames(await read(path, 1))).toEqual([1, 2]);
  const warnings: string[] = [];
  const part = await read(await videoOf(WHITE, BLACK, [1, 2]), 1, (message) => warnings.push(message));
  expect([rightFrames(part), warnings]).toEqual([[1, 2], [expect.stringContaining('frames 1 to 2')]]);
});

it('takes a blank mask for none, and says so', async () => {
  const warnings: string[] = [];
  const folder = await folderOf(WHITE, BLACK, (image, frame) => image.linear(frame === 1 ? 0 : 1));
  const masks = await read(folder, 0, (message) => warnings.push(message));
  expect(masks.map(({ frame }) => frame)).toEqual([0, 2]);
  expect(warnings).toEqual([expect.stringMatching(/blank in 1 of.*frame 1\./)]);
});

it.each([
  [/00000.png marks 2 objects.*\(128, 0, 0\) and \(0, 128, 0\)/, () => folderOf(twoObjects)],
  [/marks 2 objects/, () => folderOf((_, y) => (y < 48 ? [1, 1, 1] : [2, 2, 2]))],
  [/its frame 0, marks 2 objects/, () => videoOf(twoObjects)],
  [/no plain background/, () => videoOf(RED, (x, y) => [128 + 50 * texture(x, y), 120, 90])],
  [/has 2 frames at 25 a second, but toy.mp4 has 3 frames/, () => videoOf(WHITE, BLACK, [0, 1])],
  [/another aspect ratio/, async () => convert(['-i', await videoOf(WHITE), '-vf', 'crop=96:96'], 'square.mp4')],
  [/another aspect ratio/, () => folderOf(WHITE, BLACK, (image) => image.resize(50, 50))],
  [/are blank/, () => folderOf(BLACK)],
  [/holds no masks/, async () => scratchFolder()],
])('refuses with %s', async (cause, make) => {
  expect(await refusal(read(await make()))).toMatch(cause);
});
