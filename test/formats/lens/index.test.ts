import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { readLens } from '../../../src/formats/lens/index.js';
import { quickTimeFocalLength } from '../../../src/formats/lens/quicktime.js';
import { openVideo } from '../../../src/formats/video/read.js';
import { Random } from '../../../src/numerics/random.js';
import { noWarning, scratchFolder } from '../scratch.js';
import { convert, numberedClip } from '../video/clips.js';
import { FOCAL_KEY, lensBox, phoneClip, word } from './phone-clip.js';

async function lensOf(path: string, warn: (message: string) => void = noWarning) {
  const video = await openVideo(path, () => undefined);
  return readLens(video, { start: 0, end: video.times.length }, warn);
}

function blank(width: number, height: number) {
  return sharp({ create: { width, height, channels: 3, background: 'grey' } }).jpeg();
}

async function stills(width: number, height: number, ...lenses: number[]) {
  const folder = scratchFolder();
  for (const [i, lens] of lenses.entries()) {
    await blank(width, height)
      .withExif({ IFD2: { FocalLengthIn35mmFilm: String(lens) } })
      .toFile(join(folder, `${i}.jpg`));
  }
  return folder;
}

it.each([
  ['26', 1, 26],
  ['50.00mm', 1, 50],
  [Buffer.of(26), 21, 26],
  [word(77), 22, 77],
  [word(0x41d40000), 23, 26.5],
  ['0', 1, undefined],
  ['2600', 1, undefined],
  ['wide', 1, undefined],
  [Buffer.of(0xe6), 21, undefined],
  [word(0x7fc00000), 23, undefined],
])("reads a track's %j of type %i as %s mm", async (value, type, millimetres) => {
  expect((await lensOf(await phoneClip(lensBox(value, type))))?.millimetres).toBe(millimetres);
});

it('gives the angle across the longer side of an upright clip', async () => {
  const path = await phoneClip(lensBox('26'), '-metadata:s:v', 'rotate=90');
  expect(await openVideo(path, noWarning)).toMatchObject({ width: 36, height: 64 });
  expect((await lensOf(path))!.degrees).toBeCloseTo(67.3, 1);
});

it('reads the key as ffmpeg writes it, and finds none in other files', async () => {
  const plain = await numberedClip(2);
  const copy = (name: string, ...args: string[]) => convert(['-i', plain, '-c', 'copy', ...args], name);
  const tagged = copy('tagged.mp4', '-movflags', 'use_metadata_tags', '-metadata', `${FOCAL_KEY}=24`);
  expect((await lensOf(tagged))?.millimetres).toBe(24);
  expect([await lensOf(plain), await lensOf(copy('plain.mkv'))]).toEqual([undefined, undefined]);
});

it('comes to an end on damaged metadata', async () => {
  const meta = lensBox('26');
  const path = await phoneClip(meta);
  const whole = readFileSync(path);
  const random = new Random(1);
  const results = new Set();
  for (let trial = 0; trial < 100; trial++) {
    const at = whole.indexOf(meta) + Math.floor(random.uniform(0, meta.length - 4));
    writeFileSync(path, Buffer.from(whole).fill(trial % 2 ? 0 : 255, at, at + 3));
    results.add(await quickTimeFocalLength(path, 0));
  }
  expect(results).toEqual(new Set([26, undefined]));
});

it.each([
  [64, 48, 67.3],
  [36, 64, 67.3],
  [60, 40, 69.4],
  [48, 48, 53.1],
])('reads 26 mm on %i x %i stills as %f degrees', async (width, height, degrees) => {
  expect((await lensOf(await stills(width, height, 26, 26)))!.degrees).toBeCloseTo(degrees, 1);
});

it('reads big-endian EXIF, and takes one that is cut short for none', async () => {
  const tiff = '4d4d002a00000008' + '0001876900040000000100000016' + '0001a40500030000000100230000';
  const picture = await blank(64, 48).toBuffer();
  const lensWith = (hex: string) => {
    const exif = Buffer.concat([Buffer.from('Exif\0\0'), Buffer.from(hex, 'hex')]);
    const segment = Buffer.concat([word(0xffe10000 + exif.length + 2), exif]);
    const folder = scratchFolder();
    writeFileSync(join(folder, '0.jpg'), Buffer.concat([picture.subarray(0, 2), segment, picture.subarray(2)]));
    return lensOf(folder);
  };
  expect((await lensWith(tiff))?.millimetres).toBe(35);
  expect(await lensWith(tiff.slice(0, -8))).toBeUndefined();
});

it('takes no lens from stills that name none, or several', async () => {
  expect(await lensOf(await stills(64, 48, 0, 0))).toBeUndefined();
  const warnings: string[] = [];
  expect(await lensOf(await stills(64, 48, 26, 52), (message) => warnings.push(message))).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining('26 and 52 mm')]);
});
