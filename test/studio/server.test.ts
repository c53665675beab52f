import { existsSync } from 'node:fs';
import { appendFile, mkdir, readdir, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { request, type OutgoingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished } from 'vitest';
import { writeVideo } from '../../src/formats/video/write.js';
import { withMarks } from '../../src/pipeline/commands/marked-options.js';
import { checkRunTarget } from '../../src/pipeline/store/run-folder.js';
import type { Marks } from '../../src/studio/api.js';
import { startStudio, type StudioOptions } from '../../src/studio/server.js';
import { blankImage } from '../../src/vision/render/draw.js';
import { refusal, scratchFolder } from '../formats/scratch.js';
import { exampleFolder, packaged } from './example.js';
import { serveStudio } from './serve.js';

const SIZE = { width: 64, height: 48 };
const NOSE = { frame: 3, point: 'nose', x: 10.5, y: 20 };

/** A folder with a clip whose frame n has the grey level 8 n. */
async function clipFolder(frames = 30) {
  const folder = scratchFolder();
  async function* images() {
    for (let n = 0; n < frames; n++) yield blankImage(SIZE, [(8 * n) / 255, (8 * n) / 255, (8 * n) / 255]);
  }
  await writeVideo(join(folder, 'clip.mp4'), images(), { framesPerSecond: 30 });
  return { folder, source: join(folder, 'clip.mp4'), out: join(folder, 'run'), marks: join(folder, 'run/marks') };
}

async function served(options: StudioOptions) {
  const studio = await startStudio(options);
  onTestFinished(() => studio.close());
  const { port, pathname } = new URL(studio.url);
  /** Sends the path as it is, which `fetch` would tidy. */
  const send = (method: string, path: string, body?: string | Buffer, headers: OutgoingHttpHeaders = {}) =>
    new Promise<{ status: number; bytes: Buffer; text: string }>((resolve, reject) => {
      const target = { host: '127.0.0.1', port, method, headers, path: path.startsWith('/') ? path : pathname + path };
      request(target, async (response) => {
        const bytes = Buffer.concat(await response.toArray());
        resolve({ status: response.statusCode!, bytes, text: bytes.toString() });
      })
        .on('error', reject)
        .end(body);
    });
  const get = async (path: string) => JSON.parse((await send('GET', path)).text);
  async function save(changes: Partial<Marks>) {
    const { marks, revision } = await get('marks');
    return send('PUT', 'marks', JSON.stringify({ marks: { ...marks, ...changes }, revision }));
  }
  return { url: studio.url, port, send, get, save };
}

describe("the studio's guards", () => {
  it('wants the token, its own host and its own origin', async () => {
    const { url, port, send } = await served({});
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
    const statusOf = async (path: string, headers = {}) => (await send('GET', path, undefined, headers)).status;
    expect(await statusOf('')).toBe(200);
    expect(await statusOf('project', { host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
    for (const path of ['/', '/studio.js', '/wrong/project']) expect(await statusOf(path)).toBe(403);
    for (const headers of [{ host: `other.test:${port}` }, { origin: 'http://other.test' }, { origin: 'null' }])
      expect(await statusOf('project', headers)).toBe(403);
  });

  it("serves the run's own files, and nothing by a path or through a link", async () => {
    const { folder, source, out } = await clipFolder();
    const { send } = await served({ source, out });
    await mkdir(out);
    await writeFile(join(folder, 'private.txt'), 'private');
    await writeFile(join(out, 'notes.txt'), 'private');
    await writeFile(join(out, 'rest.obj'), 'v 0 0 0');
    await symlink(join(folder, 'private.txt'), join(out, 'tracks.csv'));
    expect((await send('GET', 'files/rest.obj')).text).toBe('v 0 0 0');
    for (const name of ['../private.txt', '..%2Fprivate.txt', '..%5Cprivate.txt', 'notes.txt', 'tracks.csv', ''])
      expect((await send('GET', `files/${name}`)).status, name).toBe(404);
    expect((await send('GET', 'files/%E0')).status).toBe(400);
  });

  it('refuses a body that is too large or malformed, and goes on serving', async () => {
    const { source, out } = await clipFolder();
    const { send, save } = await served({ source, out });
    expect((await send('PUT', 'marks', '{}', { 'content-length': 1e8 })).status).toBe(413);
    expect((await send('PUT', 'marks', Buffer.alloc(32e6 + 1), { 'transfer-encoding': 'chunked' })).status).toBe(413);
    expect((await send('PUT', 'marks', '{')).status).toBe(400);
    expect((await save({ keypoints: [NOSE, NOSE] })).text).toMatch(/twice in one frame/);
    expect((await save({ mask: [0, SIZE.width * SIZE.height] })).status).toBe(422);
    expect((await save({ keypoints: [NOSE] })).status).toBe(200);
  });

  it('writes neither through a link nor over files that are not its own', async () => {
    const { folder, source, out, marks } = await clipFolder();
    await mkdir(marks, { recursive: true });
    await writeFile(join(marks, 'mask.png'), 'mine');
    expect(await refusal(startStudio({ source, out }))).toMatch(/mask\.png exists, and the studio did not write it/);
    await rm(marks, { recursive: true });
    await symlink(folder, marks);
    expect(await refusal(startStudio({ source, out }))).toMatch(/is a link/);
    expect(await refusal(startStudio({ source, out: folder }))).toMatch(/holds clip\.mp4/);
  });

  it('names a port that is taken', async () => {
    const { port } = await served({});
    expect(await refusal(startStudio({ port: Number(port) }))).toMatch(/another program is using it/);
  });
});

describe('the frames and the marks', () => {
  it('gives exactly the frame that is asked for, in any order', async () => {
    const { source, out } = await clipFolder();
    const { send } = await served({ source, out });
    for (const frame of [29, 0, 12, 11, 13]) {
      const { channels } = await sharp((await send('GET', `frames/${frame}`)).bytes).stats();
      expect(Math.round(channels[1].mean / 8)).toBe(frame);
    }
    for (const frame of ['30', '-1', '1.5', '']) expect((await send('GET', `frames/${frame}`)).status).toBe(404);
    expect(existsSync(out)).toBe(false);
  });

  it('reads back what it saved when the folder is opened again, and so does a run', async () => {
    const { source, out, marks } = await clipFolder();
    const names = ['nose', '=1+1', '# 1', 'a,"b";c', 'NA', '耳'];
    const saved = {
      points: [...names, 'not placed'],
      keypoints: names.map((point, i) => ({ ...NOSE, point, ...(i === 1 && { confidence: 0.2 }) })),
      landmarks: names.map((point, i) => ({ point, position: [i, 0.1, -1e-9] })),
      hidden: [{ point: 'nose', frame: 4 }],
      mask: [100, 30, SIZE.width * SIZE.height - 130],
      box: { x: 1, y: 2, width: 30, height: 20 },
      hold: 'none',
      frames: { end: 20 },
      size: 0.3,
    } satisfies Marks;
    const first = await served({ source, out });
    await first.save(saved);
    expect((await (await served({ source: out })).get('marks')).marks).toEqual(saved);

    await checkRunTarget(out, [source]);
    const files = { annotations: join(marks, 'keypoints.csv'), mask: join(marks, 'mask.png') };
    const options = { video: source, marks, hold: 'auto' as const, box: undefined };
    expect(await withMarks(options)).toEqual({ ...options, ...files, box: saved.box, frames: saved.frames, size: 0.3 });
    await first.send('PUT', 'mesh/toy.obj', await readFile(packaged('examples/toy.obj')));
    expect(await withMarks(options)).toMatchObject({
      mesh: join(marks, 'mesh.obj'),
      landmarks: join(marks, 'landmarks.csv'),
      size: undefined,
    });
    expect((await withMarks({ ...options, mesh: 'other.obj' })).landmarks).toBeUndefined();

    await first.save({ keypoints: [], landmarks: [], mask: undefined });
    expect((await readdir(marks)).sort()).toEqual(['marks.json', 'mesh.obj']);
  });

  it('starts from the keypoints beside the video, without changing them, and keeps an edit made by hand', async () => {
    const { folder, source, out, marks } = await clipFolder();
    const table = 'frame,point,x,y\n3,nose,10.5,20\n';
    await writeFile(join(folder, 'clip.csv'), table);
    const { get, save, send } = await served({ source, out });
    await save({ restFrame: 2 });
    expect([
      await readFile(join(marks, 'keypoints.csv'), 'utf8'),
      await readFile(join(folder, 'clip.csv'), 'utf8'),
    ]).toEqual([table, table]);
    const stale = await get('marks');
    await appendFile(join(marks, 'keypoints.csv'), '4,tail,5,6\n');
    expect((await send('PUT', 'marks', JSON.stringify(stale))).status).toBe(409);
    expect((await get('marks')).marks.points).toEqual(['nose', 'tail']);
  });

  it('refuses marks of another video, or of a newer release', async () => {
    const { source, out, marks } = await clipFolder();
    await (await served({ source, out })).save({ keypoints: [NOSE] });
    expect(await refusal(startStudio({ source: (await clipFolder(20)).source, out }))).toMatch(/is another video/);
    await writeFile(join(marks, 'marks.json'), '{"format":"odd-dc-marks","version":2,"more":1}');
    expect(await refusal(startStudio({ source: out }))).toMatch(/version 2.*Update/);
  });
});

// Other systems have no /proc to look for the processes in.
it.runIf(process.platform === 'linux')('leaves no run behind when it is stopped', async () => {
  const folder = await exampleFolder();
  onTestFinished(() => rm(folder, { recursive: true }));
  const studio = await serveStudio(folder, join(folder, 'duck.mp4'));
  onTestFinished(async () => void (await studio.stop()));
  const statusOf = (pid: string) => readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  const isAlive = async (pid: string) => /^State:\s+[^Z\s]/m.test(await statusOf(pid));
  async function childrenOf(parent: number | string) {
    const pids = (await readdir('/proc')).filter((name) => /^\d+$/.test(name));
    const statuses = await Promise.all(pids.map(statusOf));
    return pids.filter((_, i) => statuses[i].includes(`PPid:\t${parent}\n`));
  }
  const start = () => fetch(`${studio.url}run`, { method: 'POST', body: '{"draft":false}' });
  expect([(await start()).status, (await start()).status]).toEqual([200, 409]);
  const [run] = await childrenOf(studio.pid);
  let ffmpeg: string[] = [];
  await expect.poll(async () => (ffmpeg = await childrenOf(run)).length, { timeout: 200_000 }).toBeGreaterThan(0);
  expect(await studio.stop()).toBe(0);
  await expect.poll(() => Promise.all([run, ffmpeg[0]].map(isAlive)), { timeout: 60_000 }).toEqual([false, false]);
});
