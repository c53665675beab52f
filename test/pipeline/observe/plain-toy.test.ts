import { describe, expect, it } from 'vitest';
import { displacedPoints } from '../../../src/fem/point-potential.js';
import { writeVideo } from '../../../src/formats/video/write.js';
import { embedPoints } from '../../../src/geometry/queries/embedding.js';
import { mean, range } from '../../../src/numerics/statistics.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { checkOptions } from '../../../src/pipeline/commands/run-options.js';
import { observe } from '../../../src/pipeline/observe/index.js';
import { readInputs } from '../../../src/pipeline/observe/inputs.js';
import { Reporter } from '../../../src/pipeline/reporter.js';
import { StageCache } from '../../../src/pipeline/store/stage-cache.js';
import { WorkerPool } from '../../../src/pipeline/workers/pool.js';
import { project } from '../../../src/vision/camera.js';
import { readMask } from '../../../src/formats/images.js';
import { scratchPath } from '../../formats/scratch.js';
import { paint, streamOf } from '../../vision/pictures.js';

const FRAMES = 16;
const SIZE = { width: 200, height: 160 };
/** How far a row of the skittle has leant to the right. */
const lean = (y: number, frame: number) => 1.6 * Math.max(0, frame - 4) * (Math.max(0, 140 - y) / 120) ** 2;
const inSkittle = (x: number, y: number) =>
  Math.hypot((x - 90) / 26, (y - 105) / 36) < 1 ||
  Math.hypot(x - 90, y - 38) < 17 ||
  (Math.abs(x - 90) < 9 && y > 38 && y < 105);

/** A skittle of one flat colour, whose head a finger pushes aside and partly covers. */
async function observeSkittle(box?: { x: number; y: number; width: number; height: number }) {
  const video = scratchPath('skittle.mp4');
  const frames = range(FRAMES).map((frame) =>
    paint(SIZE.width, SIZE.height, (x, y) => {
      if (frame > 4 && Math.abs(y - 36) < 7 && x < 84 + lean(36, frame)) return [215, 150, 130];
      return inSkittle(x - lean(y, frame), y) ? [240, 210, 40] : [50, 80, 140];
    }),
  );
  await writeVideo(video, streamOf(frames), { framesPerSecond: 30 });
  const options = {
    video,
    box,
    hands: false,
    stillCamera: true,
    settings: { surfaceVertices: 1500, volumeVertices: 300 },
  };
  const settings = checkOptions(options);
  const reporter = new Reporter();
  const stages = await StageCache.keptIn(scratchPath('work'), reporter);
  const inputs = await readInputs(options, settings.workingSize, reporter);
  return { ...(await observe(inputs, options, settings, stages, new WorkerPool(1))), warnings: reporter.warnings };
}

describe('a toy with no texture at all', () => {
  it('is followed by its outline, under a finger, and hardly moves in depth', async () => {
    const { rest, coarse, warnings } = await observeSkittle();
    const points = rest.surface.positions;
    const moved = displacedPoints(
      { points, embedding: embedPoints(coarse.volume, points) },
      coarse.frames[FRAMES - 1].displacement,
    );
    const moves = range(points.length / 3).map((vertex) => {
      const [from, to] = [points, moved].map((positions) => project(rest.camera, pointAt(positions, vertex)));
      const wanted = lean(from[1], FRAMES - 1);
      return {
        wanted,
        miss: Math.abs(to[0] - from[0] - wanted),
        depth: (Math.abs(to[2] - from[2]) * rest.camera.fx) / from[2],
      };
    });
    const wanted = mean(moves.map((move) => move.wanted));
    expect(warnings).toEqual([]);
    expect(mean(moves.map(({ miss }) => miss)) / wanted).toBeLessThan(0.2);
    expect(mean(moves.map(({ depth }) => depth)) / wanted).toBeLessThan(0.25);
  });

  it('names a picture of a doubtful mask, which is there before any long stage', async () => {
    const { warnings } = await observeSkittle({ x: 10, y: 10, width: 180, height: 140 });
    const [, picture] = /much smaller than the box\. Look at (.*\.png)\. Give a closer --box/.exec(warnings[0])!;
    expect(await readMask(picture, SIZE)).toMatchObject(SIZE);
  });
});
