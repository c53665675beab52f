import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../formats/scratch.js';
import { ENTRY, pipeline } from './command.js';

describe('example', () => {
  it("copies the example, again if asked, but never over a user's changes", async () => {
    const folder = scratchFolder();
    for (let time = 0; time < 2; time++) expect((await pipeline(folder, 'example', 'duck')).status).toBe(0);
    const [video, keypoints] = ['examples/toy.mp4', 'annotations/toy.csv'].map((name) => join(folder, 'duck', name));
    expect(readFileSync(video).equals(readFileSync('examples/toy.mp4'))).toBe(true);
    writeFileSync(keypoints, 'mine');
    rmSync(video);
    expect(await pipeline(folder, 'example', 'duck')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('toy.csv exists'),
    });
    expect([readFileSync(keypoints, 'utf8'), existsSync(video)]).toEqual(['mine', false]);
  });
});

describe('doctor', () => {
  it('names what is in use', async () => {
    const { status, stdout } = await pipeline('.', 'doctor');
    expect(status).toBe(0);
    for (const line of [/^ffmpeg, to read +\S+, (on PATH|at )/m, /^backend +WebAssembly/m, /^mesher +the built-in/m])
      expect(stdout).toMatch(line);
  });

  it.skipIf(process.platform === 'win32')("finds a TetGen that fails after its help, as Debian's does", () => {
    const PATH = scratchFolder();
    const mesher = () => spawnSync(process.execPath, [ENTRY, 'doctor'], { encoding: 'utf8', env: { PATH } }).stdout;
    expect(mesher()).toContain('there is no tetgen');
    writeFileSync(join(PATH, 'tetgen'), '#!/bin/sh\nexit 134\n', { mode: 0o755 });
    expect(mesher()).toContain('TetGen, on PATH');
  });

  it('fails, with the cause, if ffmpeg does not work', () => {
    const { status, stdout } = spawnSync(process.execPath, [ENTRY, 'doctor'], {
      encoding: 'utf8',
      env: { ...process.env, FFMPEG_BIN: join(scratchFolder(), 'absent') },
    });
    expect([status, stdout]).toEqual([1, expect.stringMatching(/FAILED: FFMPEG_BIN is/)]);
  });
});
