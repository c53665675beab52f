import { parseHTML } from 'linkedom';
import { expect, it } from 'vitest';
import type { Model } from '../../../src/fields/model.js';
import { openVideo } from '../../../src/formats/video/read.js';
import { writeVideo } from '../../../src/formats/video/write.js';
import { IDENTITY_POSE, type Pose } from '../../../src/geometry/pose.js';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { Random } from '../../../src/numerics/random.js';
import { mean, range } from '../../../src/numerics/statistics.js';
import { openClip } from '../../../src/pipeline/observe/clip.js';
import { comparisonFrames } from '../../../src/pipeline/report/page/comparison-frames.js';
import { comparisonSection, excerptOf } from '../../../src/pipeline/report/page/comparison.js';
import { lookAt } from '../../../src/vision/camera.js';
import type { RgbImage } from '../../../src/vision/image.js';
import { blankImage, drawSurface } from '../../../src/vision/render/draw.js';
import { gridVolume } from '../../fem/bar.js';
import { randomModel } from '../../fields/networks.js';
import { noWarning, scratchFile, scratchPath } from '../../formats/scratch.js';

const SIZE = { width: 960, height: 720 };
const moved = (x: number): Pose => ({ ...IDENTITY_POSE, translation: [x, 0, 0] });

/** A green cube that stands still on film, `shift` pixels off by camera shake, and that its simulation moves in frame 2. */
async function filmedCube(shift = 0) {
  const volume = gridVolume([1, 1, 1], [1, 1, 1]);
  const colors = Float32Array.from(volume.positions, (_, i) => Number(i % 3 === 1));
  const surface = { positions: volume.positions, triangles: boundaryTriangles(volume), colors };
  const camera = lookAt(SIZE, 1600, [0.3, 0.4, 5], [0.3, 0.4, 0]);
  const image = blankImage(SIZE, [0, 0, 0]);
  drawSurface(image, { ...camera, cx: camera.cx + shift }, surface);
  const path = scratchPath('cube.mp4');
  await writeVideo(path, [image, image, image, image], { framesPerSecond: 30 });
  const clip = await openClip(path, {}, SIZE.width, noWarning);
  if (shift) clip.shake = range(4).map(() => Float64Array.of(1, 0, shift, 0, 1, 0, 0, 0, 1));

  const base = randomModel(new Random(1));
  const frames = base.frames.map((frame) => ({ ...frame, latent: frame.latent.map(() => 0), pose: IDENTITY_POSE }));
  const model = {
    ...base,
    frames,
    reenactment: {
      states: frames.map(({ latent }, i) => ({ latent, pose: moved(i === 2 ? 0.05 : 0) })),
      contacts: [{ at: [0.5, 0.5, 1], radius: 0.1, from: 1 / 30, until: 2.2 / 30, newtons: [0, 0, -1] }],
    },
  } satisfies Model;
  return { clip, rest: { surface, camera }, model };
}

/** How far right of the filmed cube the simulated one is, and whether a contact is drawn. */
function measure({ width, data }: RgbImage) {
  const pixels = range(data.length / 3);
  const green = pixels.filter((i) => data[3 * i + 1] > data[3 * i] + 60).map((i) => i % width);
  const offset = mean(green.filter((x) => x >= width / 2)) - width / 2 - mean(green.filter((x) => x < width / 2));
  return { offset, touched: pixels.some((i) => data[3 * i] > data[3 * i + 2] + 150) };
}

it.each([0, 40])('draws the simulation through the same camera, with a shake of %i px', async (shift) => {
  const { clip, rest, model } = await filmedCube(shift);
  const seen = [];
  for await (const image of comparisonFrames(clip, rest, model, model.reenactment, { count: 4, every: 1 })) {
    expect(Math.max(image.width / 2, image.height)).toBeLessThanOrEqual(280);
    seen.push(measure(image));
  }
  expect(seen.map(({ touched }) => touched)).toEqual([false, true, true, false]);
  for (const frame of [0, 1, 3]) expect(Math.abs(seen[frame].offset)).toBeLessThan(1.5);
  expect(seen[2].offset).toBeGreaterThan(8);
});

it('holds a looping video of every frame, and nothing for a model that does not act the clip out', async () => {
  const { clip, rest, model } = await filmedCube();
  const video = parseHTML((await comparisonSection(clip, rest, model, null))!.text).document.querySelector('video')!;
  expect(video.hasAttribute('loop')).toBe(true);
  const bytes = Buffer.from(video.getAttribute('src')!.replace('data:video/mp4;base64,', ''), 'base64');
  expect((await openVideo(scratchFile('held.mp4', bytes), noWarning)).times).toHaveLength(4);
  expect(await comparisonSection(clip, rest, { ...model, reenactment: undefined }, null)).toBeUndefined();
});

it('skips frames only down to about 15 a second, and then cuts the clip short', () => {
  expect([excerptOf(120, 30), excerptOf(200, 30), excerptOf(3000, 30), excerptOf(900, 240), excerptOf(400, 5)]).toEqual(
    [
      { every: 1, count: 120 },
      { every: 2, count: 100 },
      { every: 2, count: 150 },
      { every: 6, count: 150 },
      { every: 1, count: 150 },
    ],
  );
});
