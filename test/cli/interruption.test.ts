import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ENTRY, pipeline } from './command.js';
import { TINY_RUN, TINY_SETTINGS, writeTinyDuck } from './tiny-duck.js';

const folder = mkdtempSync(join(tmpdir(), 'interruption-'));
const at = (name: string) => join(folder, name);
const stagesThat = (outcome: 'done' | 'kept', log: string) =>
  [...log.matchAll(new RegExp(`^(\\w+(?: \\w+)?) +${outcome} `, 'gm'))].map(([, stage]) => stage);
const sameAsWhole = (out: string, file = 'model.safetensors') =>
  readFileSync(at(`${out}/${file}`)).equals(readFileSync(at(`whole/${file}`)));

async function finish(out: string, ...flags: string[]) {
  const { status, stderr } = await pipeline(folder, ...TINY_RUN, '--out', out, ...flags);
  expect(status, stderr).toBe(0);
  return stderr;
}

/** Starts a run, and returns once `reached` holds for its log. */
async function start(out: string, reached: (log: string) => boolean) {
  const child = spawn(process.execPath, [ENTRY, ...TINY_RUN, '--out', out], { cwd: folder });
  const ended = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await expect.poll(() => reached(log) || child.exitCode !== null, { interval: 5, timeout: 200_000 }).toBe(true);
  expect(child.exitCode, log).toBeNull();
  return { child, ended };
}

/** The living processes whose command line names a file in our folder, as an ffmpeg's does. */
function leftRunning() {
  const lines = spawnSync('ps', ['-A', '-ww', '-o', 'args='], { encoding: 'utf8' }).stdout.split('\n');
  return lines.filter((line) => line.includes(`file:${folder}`));
}

beforeAll(async () => {
  await writeTinyDuck(folder);
  await finish('whole');
});
afterAll(() => rmSync(folder, { recursive: true }));

describe.skipIf(process.platform === 'win32')('an interrupted run', () => {
  it('resumes after Ctrl-C, a kill in training and a kill while writing, to the same result', async () => {
    const writingOverlay = () => leftRunning().some((line) => line.includes('.unfinished-'));
    const interruptions = [
      ['SIGINT', (log: string) => log.includes('volume mesh')],
      ['SIGKILL', (log: string) => /^field +done/m.test(log)],
      ['SIGKILL', (log: string) => /^encoder +done/m.test(log) && writingOverlay()],
    ] as const;
    for (const [signal, reached] of interruptions) {
      const { child, ended } = await start('broken', reached);
      child.kill(signal);
      expect((await ended)[1]).toBe(signal);
      await expect.poll(leftRunning, { timeout: 60_000 }).toEqual([]);
      const { status, stderr } = await pipeline(folder, 'resample', 'broken', '--out', 'motion.npy');
      expect([status, stderr]).toEqual([2, expect.stringMatching(/interrupted/)]);
    }
    expect(stagesThat('done', await finish('broken'))).toEqual(['inputs', 'outputs']);
    for (const file of ['model.safetensors', 'tracks.csv', 'animation.glb'])
      expect(sameAsWhole('broken', file), file).toBe(true);
    const listing = (out: string) => readdirSync(at(out), { recursive: true }).sort();
    expect(listing('broken')).toEqual(listing('whole'));
  });

  it('says when the disk takes no more, and resumes once it does', async () => {
    // A limit on the size of a file fails a write halfway, as a full disk does.
    const limited = spawnSync(
      'bash',
      ['-c', 'ulimit -f 100; exec "$@"', 'bash', process.execPath, ENTRY, ...TINY_RUN, '--out', 'full'],
      { cwd: folder, encoding: 'utf8' },
    );
    expect([limited.status, limited.stderr]).toEqual([
      2,
      expect.stringMatching(/Cannot write full.*larger than this disk/),
    ]);
    expect(existsSync(at('full/model.safetensors'))).toBe(false);
    expect(stagesThat('kept', await finish('full'))).toContain('rest shape');
    expect(sameAsWhole('full')).toBe(true);
  });

  it('does not share its folder with a second run', async () => {
    const { child, ended } = await start('shared', (log) => log.includes('inputs'));
    child.kill('SIGSTOP');
    const second = await pipeline(folder, ...TINY_RUN, '--out', 'shared');
    child.kill('SIGKILL');
    await ended;
    expect([second.status, second.stderr]).toEqual([2, expect.stringContaining(`in use by process ${child.pid}`)]);
  });
});

describe('a run in an earlier folder', () => {
  it.each(['1', '3'])('gives the same result on %s threads', async (threads) => {
    await finish(`threads-${threads}`, '--threads', threads);
    expect(sameAsWhole(`threads-${threads}`)).toBe(true);
  });

  it('redoes only what a changed setting bears on', async () => {
    cpSync(at('whole'), at('tuned'), { recursive: true });
    writeFileSync(at('tuned.json'), JSON.stringify({ ...TINY_SETTINGS, jointSteps: 3 }));
    expect(stagesThat('done', await finish('tuned', '--config', 'tuned.json'))).toEqual([
      'inputs',
      'joint training',
      'encoding',
      'reenactment',
      'reduction error',
      'prediction',
      'encoder',
      'outputs',
    ]);
    expect(sameAsWhole('tuned')).toBe(false);
  });

  it('notices a changed input, and keeps the stages that come out the same', async () => {
    cpSync(at('whole'), at('marked'), { recursive: true });
    cpSync(at('duck.csv'), at('more.csv'));
    appendFileSync(at('more.csv'), '0,extra,160,100\n');
    const log = await finish('marked', '--annotations', 'more.csv');
    expect(stagesThat('kept', log)).toEqual(['volume mesh']);
    expect(readFileSync(at('marked/tracks.csv'), 'utf8')).toContain('extra');
  });

  it('redoes a stage whose checkpoint is damaged', async () => {
    cpSync(at('whole'), at('damaged'), { recursive: true });
    truncateSync(at('damaged/.pipeline/lift.checkpoint'), 1000);
    expect(stagesThat('done', await finish('damaged'))).toEqual(['inputs', 'lift', 'outputs']);
    expect(sameAsWhole('damaged')).toBe(true);
  });

  it("leaves someone else's folder as it is", async () => {
    mkdirSync(at('theirs'));
    writeFileSync(at('theirs/report.json'), 'mine');
    expect((await pipeline(folder, ...TINY_RUN, '--out', 'theirs')).status).toBe(2);
    expect(readdirSync(at('theirs'))).toEqual(['report.json']);
    expect(readFileSync(at('theirs/report.json'), 'utf8')).toBe('mine');
  });
});
