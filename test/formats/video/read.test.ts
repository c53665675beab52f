import { spawn } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { openVideo, readFrames, readListedFrames } from '../../../src/formats/video/read.js';
import { noWarning, refusal, scratchFile, scratchPath } from '../scratch.js';
import { collect, convert, numberedClip, numberOf, numbersIn, withEachFfmpeg } from './clips.js';

vi.mock('node:child_process', async (original) => {
  const module = await original<typeof import('node:child_process')>();
  return { ...module, spawn: vi.fn(module.spawn) };
});

withEachFfmpeg(() => {
  it('gives exact times, and a range of scaled frames in their own buffers', async () => {
    const video = await openVideo(await numberedClip(6), noWarning);
    expect(video).toMatchObject({ width: 64, height: 48, times: Float64Array.of(0, 0.04, 0.08, 0.12, 0.16, 0.2) });
    const frames = await collect(readFrames(video, { range: { start: 2, end: 5 }, size: { width: 21, height: 15 } }));
    expect(frames.map(numberOf)).toEqual([2, 3, 4]);
    expect(frames.map(({ data }) => data.buffer.byteLength)).toEqual([945, 945, 945]);
    expect(await numbersIn(video, { range: { start: 3, end: 3 } })).toEqual([]);
    expect(await refusal(numbersIn(video, { range: { start: 3, end: 7 } }))).toMatch(/within 0:6/);
  });

  it('gives a list of frames, also after a jump', async () => {
    const video = await openVideo(
      convert(['-i', await numberedClip(10), '-g', '3', '-crf', '5'], 'keyed.mp4'),
      noWarning,
    );
    for (const frames of [[0, 1, 4, 9], [4, 6, 7], [1, 5, 9], [8], []])
      expect((await collect(readListedFrames(video, frames, video))).map(numberOf)).toEqual(frames);
  });

  it('neither repeats nor drops frames at a variable rate', async () => {
    const uneven = ['-vf', 'settb=1/1000,setpts=500+N*N*7', '-vsync', '0', '-enc_time_base', '1:1000', '-crf', '5'];
    const video = await openVideo(convert(['-i', await numberedClip(8), ...uneven], 'uneven.mkv'), noWarning);
    expect([...video.times].map((time) => Math.round(1000 * time))).toEqual([0, 7, 28, 63, 112, 175, 252, 343]);
    expect(await numbersIn(video)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  it('stretches pixels that are not square, and says so', async () => {
    const warn = vi.fn();
    const video = await openVideo(convert(['-i', await numberedClip(2), '-vf', 'setsar=3/2'], 'wide.mp4'), warn);
    expect(video).toMatchObject({ width: 96, height: 48 });
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('not square'));
  });

  it('keeps count when the size changes on the way', async () => {
    const clips = [await numberedClip(4), await numberedClip(4, 'large.mp4', 128, 96)];
    const parts = clips.map((clip) => readFileSync(convert(['-i', clip, '-c', 'copy'], 'part.h264')));
    const video = await openVideo(scratchFile('joined.h264', Buffer.concat(parts)), () => undefined);
    expect(await numbersIn(video, { range: { start: 3, end: 7 } })).toEqual([3, 0, 1, 2]);
  });

  it('opens a video of one frame', async () => {
    expect((await openVideo(await numberedClip(1), noWarning)).times).toEqual(Float64Array.of(0));
  });

  it.skipIf(process.platform === 'win32')('copes with awkward names', async () => {
    const path = await numberedClip(2, `-take:2 'a' "b" 50%03d é.mp4`);
    expect(await numbersIn(await openVideo(path, noWarning))).toEqual([0, 1]);
  });

  it('takes a frame rate in place of the times', async () => {
    const path = await numberedClip(3);
    expect((await openVideo(path, noWarning, 240)).times).toEqual(Float64Array.of(0, 1 / 240, 2 / 240));
    expect(await refusal(openVideo(path, noWarning, 0))).toMatch(/above 0/);
  });

  it('refuses what is not a video', async () => {
    const open = (path: string) => refusal(openVideo(path, noWarning));
    expect(await open(scratchPath('absent.mp4'))).toMatch(/no such file/);
    expect(await open('file:///clip.mp4')).toMatch(/only local files/);
    expect(await open(convert(['-f', 'lavfi', '-i', 'testsrc', '-frames:v', '1'], 'still.png'))).toMatch(
      /folder of pictures/,
    );
    expect(await open(scratchFile('words.mp4', 'only words'))).toMatch(/words\.mp4: it is not a video/);
    expect(await open(convert(['-f', 'lavfi', '-i', 'sine=d=0.1'], 'sound.mp4'))).toMatch(/no video stream/);
  });

  it.each([
    ['list.mp4', 'ffconcat version 1.0\nfile clip.mp4\n'],
    ['list.m3u8', '#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nclip.mp4\n#EXT-X-ENDLIST\n'],
  ])('does not follow the playlist %s', async (name, content) => {
    const path = join(dirname(await numberedClip(2)), name);
    writeFileSync(path, content);
    expect(await refusal(openVideo(path, noWarning))).toMatch(/playlist/);
  });

  it('notices a file that became shorter', async () => {
    const video = await openVideo(await numberedClip(4), noWarning);
    copyFileSync(await numberedClip(2), video.path);
    expect(await refusal(numbersIn(video))).toMatch(/Cannot decode frame 2/);
  });

  it('stops ffmpeg when the consumer stops early', async () => {
    const video = await openVideo(await numberedClip(20), noWarning);
    const frames = readFrames(video, { size: { width: 640, height: 480 } });
    await frames.next();
    const child = vi.mocked(spawn).mock.results.at(-1)!.value;
    expect(child.exitCode).toBeNull();
    await frames.return(undefined);
    expect(child.signalCode).toBe('SIGKILL');
  });
});
