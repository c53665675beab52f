import { execFileSync, spawnSync } from 'node:child_process';
import { accessSync, chmodSync, constants } from 'node:fs';
import bundled from '@ffmpeg-installer/ffmpeg';
import { afterEach, beforeEach, describe, vi } from 'vitest';
import { readFrames } from '../../../src/formats/video/read.js';
import { writeVideo } from '../../../src/formats/video/write.js';
import { scratchPath } from '../scratch.js';

export const BUNDLED_FFMPEG = bundled.path;
try {
  accessSync(BUNDLED_FFMPEG, constants.X_OK);
} catch {
  chmodSync(BUNDLED_FFMPEG, 0o755);
}
// Results must not depend on what the machine has on PATH. To test another build, set FFMPEG_BIN and put it on PATH.
process.env.FFMPEG_BIN ||= BUNDLED_FFMPEG;

export const HAS_SYSTEM_FFMPEG = spawnSync('ffmpeg', ['-version']).status === 0;

/** Runs the tests with the bundled ffmpeg, and again with the one on PATH if there is one. */
export function withEachFfmpeg(tests: () => void) {
  for (const [name, command, isPresent] of [
    ['the bundled ffmpeg', BUNDLED_FFMPEG, true],
    ['the ffmpeg on PATH', 'ffmpeg', HAS_SYSTEM_FFMPEG],
  ] as const) {
    describe.skipIf(!isPresent)(`with ${name}`, () => {
      beforeEach(() => void vi.stubEnv('FFMPEG_BIN', command));
      afterEach(() => void vi.unstubAllEnvs());
      tests();
    });
  }
}

/** Grey at level 20 + 8 frame, but for a white square at the top left. */
export function numberedFrame(frame: number, width = 64, height = 48) {
  const data = new Uint8Array(3 * width * height).fill(20 + 8 * frame);
  for (let y = 0; y < 16; y++) data.fill(255, 3 * y * width, 3 * (y * width + 16));
  return { width, height, data };
}

export function numberOf({ width, height, data }: { width: number; height: number; data: Uint8Array }) {
  return Math.abs(Math.round((data[3 * (width * Math.floor(0.75 * height) + Math.floor(0.5 * width))] - 20) / 8));
}

export async function numberedClip(count: number, name = 'clip.mp4', width = 64, height = 48) {
  const path = scratchPath(name);
  const frames = Array.from({ length: count }, (_, frame) => numberedFrame(frame, width, height));
  await writeVideo(path, frames, { framesPerSecond: 25, quality: 5 });
  return path;
}

/** Makes a fixture, always with the bundled ffmpeg, whose options are known. */
export function convert(args: string[], name: string) {
  const path = scratchPath(name);
  execFileSync(BUNDLED_FFMPEG, ['-nostdin', '-loglevel', 'error', ...args, path]);
  return path;
}

export async function collect<T>(items: AsyncIterable<T>) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function numbersIn(...args: Parameters<typeof readFrames>) {
  return (await collect(readFrames(...args))).map(numberOf);
}

export function colorAt({ width, data }: { width: number; data: Uint8Array }, x: number, y: number) {
  return [...data.subarray(3 * (y * width + x), 3 * (y * width + x + 1))];
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  return Array.from(a).reduce((largest, value, i) => Math.max(largest, Math.abs(value - b[i])), 0);
}

/** The corner that holds the white square of a numbered frame. */
export function whiteCorner(image: { width: number; height: number; data: Uint8Array }) {
  const rows = Object.entries({ top: 2, bottom: image.height - 3 });
  const columns = Object.entries({ left: 2, right: image.width - 3 });
  return rows
    .flatMap(([row, y]) =>
      columns.filter(([, x]) => colorAt(image, x, y)[0] > 245).map(([column]) => `${row} ${column}`),
    )
    .join();
}
