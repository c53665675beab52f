import { expect, it } from 'vitest';
import { IDENTITY_POSE } from '../../../src/geometry/pose.js';
import { range } from '../../../src/numerics/statistics.js';
import { highlightCaptions } from '../../../src/pipeline/report/highlights.js';
import { layersAhead } from '../../../src/pipeline/report/layers.js';
import { WorkerPool } from '../../../src/pipeline/workers/pool.js';
import { lookAt } from '../../../src/vision/camera.js';

it('gives each frame its own layers, over several rounds', async () => {
  const camera = lookAt({ width: 80, height: 20 }, 10, [0, 0, 10], [0, 0, 0]);
  const surface = { positions: Float64Array.of(-30, 0, 0, -26, 0, 0, -30, 4, 0), triangles: Uint32Array.of(0, 1, 2) };
  const frames = range(45).map((time) => ({ time, weights: Float64Array.of(time), pose: IDENTITY_POSE }));
  const motion = { rest: surface.positions, shapes: [Float32Array.of(1, 0, 0, 1, 0, 0, 1, 0, 0)], frames };
  const next = layersAhead({ surface, motion, views: [{ camera }] }, new WorkerPool(1));
  for (const { time } of frames) expect((await next())[0].x).toBe(9 + time);
  await expect(next()).rejects.toThrow(/no more frames/);
});

it('highlights the frames of the largest motion and the largest error, once if they are the same', () => {
  const records = [
    { frame: 5, standingStill: 1, fitted: 3 },
    { frame: 6, standingStill: 9, fitted: 4, heldOut: 2 },
  ];
  expect([...highlightCaptions(records)]).toEqual([
    [1, 'Frame 6: the largest motion.'],
    [0, 'Frame 5: the largest error.'],
  ]);
  expect([...highlightCaptions(records.slice(1))]).toEqual([
    [0, 'Frame 6: the largest motion, and the largest error.'],
  ]);
});
