// Measures reading keypoints at a usual size and at ten times that. The figures are in docs/performance.md.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readKeypoints } from '../../src/formats/annotations/index.js';
import { range } from '../../src/numerics/statistics.js';

/** MediaPipe's pose, for a minute at 30 frames a second. */
const POINTS = range(33);
const USUAL_FRAMES = 1800;

const coordinate = (frame: number, point: number): number => +(500 + 400 * Math.sin(frame / 50 + point)).toFixed(6);
const pixel = (frame: number, point: number): number[] => [coordinate(frame, point), coordinate(frame, -point)];
const linesOf = (outer: number[], inner: number[], line: (a: number, b: number) => string): string =>
  outer.flatMap((a) => inner.map((b) => line(a, b))).join('\n');

const WRITERS: Record<string, (frames: number[]) => string> = {
  'Long table': (frames) => `frame,point,x,y\n${linesOf(frames, POINTS, (f, p) => `${f},p${p},${pixel(f, p).join()}`)}`,
  DeepLabCut: (frames) =>
    [
      `bodyparts,${POINTS.map((p) => `p${p},p${p},p${p}`).join()}`,
      `coords,${POINTS.map(() => 'x,y,likelihood').join()}`,
      ...frames.map((f) => `${f},${POINTS.map((p) => `${pixel(f, p).join()},0.987654`).join()}`),
    ].join('\n'),
  COCO: (frames) =>
    JSON.stringify({
      images: frames.map((id) => ({ id, file_name: `${id}.png` })),
      annotations: frames.map((f) => ({ image_id: f, keypoints: POINTS.flatMap((p) => [...pixel(f, p), 2]) })),
    }),
  MediaPipe: (frames) =>
    JSON.stringify(
      frames.map((frame) => ({
        frame,
        landmarks: POINTS.map((p) => pixel(frame, p)).map(([x, y]) => ({ x, y, z: 0.123456, visibility: 0.987654 })),
      })),
    ),
  'CVAT for video': (frames) => {
    const shape = (f: number, p: number): string =>
      `<points frame="${f}" keyframe="1" outside="0" occluded="0" points="${pixel(f, p).join()}" z_order="0"/>`;
    const tracks = POINTS.map((p) => `<track id="${p}" label="p${p}">${linesOf(frames, [p], shape)}</track>`);
    return `<annotations>${tracks.join('\n')}</annotations>`;
  },
};

/** Each file is read in a process of its own, so that the peak memory is that file's. */
async function measure(path: string): Promise<void> {
  const before = process.cpuUsage();
  await readKeypoints(path, console.warn);
  const { user, system } = process.cpuUsage(before);
  const megabytes = process.resourceUsage().maxRSS / 1000;
  console.log(`${((user + system) / 1e6).toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
}

function measureAll(): void {
  const folder = mkdtempSync(join(tmpdir(), 'keypoints-'));
  const path = join(folder, 'labels');
  try {
    for (const [name, write] of Object.entries(WRITERS)) {
      for (const frames of [USUAL_FRAMES, 10 * USUAL_FRAMES]) {
        writeFileSync(path, write(range(frames)));
        const cost = execFileSync(process.execPath, [...process.execArgv, process.argv[1], path], { encoding: 'utf8' });
        console.log(
          `${name}, ${frames} frames, a file of ${(statSync(path).size / 1e6).toFixed(1)} MB: ${cost.trim()}`,
        );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[2]) await measure(process.argv[2]);
else measureAll();
