import { join } from 'node:path';
import { expect, it } from 'vitest';
import { digestOf } from '../../../src/formats/digest.js';
import { writeMask } from '../../../src/formats/images.js';
import { writeVideo } from '../../../src/formats/video/write.js';
import { mean, range } from '../../../src/numerics/statistics.js';
import type { RunOptions } from '../../../src/pipeline/commands/run-options.js';
import { readInputs } from '../../../src/pipeline/observe/inputs.js';
import { warnOfStrayMasks, withinMasks } from '../../../src/pipeline/observe/masked-tracks.js';
import { maskAt, maskedFrames } from '../../../src/pipeline/observe/masks.js';
import { findRestShape } from '../../../src/pipeline/observe/rest/index.js';
import { Reporter } from '../../../src/pipeline/reporter.js';
import type { Mask } from '../../../src/vision/masks/mask.js';
import type { Track } from '../../../src/vision/tracking/track.js';
import { noWarning, refusal, scratchFolder, scratchPath } from '../../formats/scratch.js';
import '../../formats/video/clips.js';
import { drawMask } from '../../geometry/solids.js';
import { paint, texture } from '../../vision/pictures.js';

const [WIDTH, HEIGHT] = [240, 160];

/** A disc that stands at `places` in the scene, filmed by a camera that moves the picture by `shifts`. */
async function film(places: number[], masked = range(places.length), shifts = places.map(() => 0)) {
  const inDisc = (frame: number, x: number, y: number) => Math.hypot(x - places[frame] - shifts[frame], y - 80) < 30;
  const [video, mask] = [scratchPath('disc.mp4'), scratchFolder()];
  const frames = places.map((place, frame) =>
    paint(WIDTH, HEIGHT, (x, y) =>
      inDisc(frame, x, y)
        ? [220, 130 + 50 * texture(x - place - shifts[frame], y), 40]
        : [40, 120 + 50 * texture(x - shifts[frame], y + 300), 160],
    ),
  );
  await writeVideo(video, frames, { framesPerSecond: 30, quality: 10 });
  for (const frame of masked) {
    const doubled = drawMask(2 * WIDTH, 2 * HEIGHT, (x, y) => inDisc(frame, x / 2, y / 2));
    await writeMask(join(mask, `${frame}.png`), doubled);
  }
  return { video, mask };
}

const read = (options: RunOptions, workingSize = WIDTH) => readInputs(options, workingSize, new Reporter());

function centreOf(mask: Mask | undefined) {
  return mean([...mask!.data.keys()].filter((pixel) => mask!.data[pixel]).map((pixel) => (pixel % mask!.width) + 0.5));
}

it("gives masks in the clip's frames and working pixels, and the rest frame's as the mask", async () => {
  const options = { ...(await film([100, 110, 120, 130, 140], [0, 2, 4])), frames: { start: 1 }, stillCamera: true };
  const { mask, masks } = await read({ ...options, restFrame: 4 }, WIDTH / 2);
  expect(maskedFrames(masks!)).toEqual([1, 3]);
  expect(centreOf(maskAt(masks!, 1))).toBeCloseTo(60, 0);
  expect(centreOf(mask)).toBeCloseTo(70, 0);
  expect(digestOf(masks)).not.toEqual(digestOf({ frames: masks!.frames.toReversed() }));
  expect(await refusal(read(options))).toMatch(/no mask for the rest frame, 1\..*such as 2/);
});

it("takes the camera's shake out of them", async () => {
  const { clip, masks } = await read({ ...(await film([120, 120, 126], undefined, [0, 4, -3])), restFrame: 1 });
  expect(clip.shake).toBeDefined();
  [124, 124, 130].forEach((x, frame) => expect(centreOf(maskAt(masks!, frame))).toBeCloseTo(x, 0));
});

it('lets a later frame with a mask be the rest frame', async () => {
  const places = [100, 103, 106, 109, ...range(8).map(() => 112)];
  const inputs = await read({ ...(await film(places, [0, 2, 10])), stillCamera: true });
  const rest = await findRestShape(inputs, { ...inputs, vertices: 100 }, new Reporter());
  expect(rest.frame).toBe(10);
  expect(centreOf(rest.mask)).toBeCloseTo(112, 0);
});

it("hides the tracker's points where they are clearly outside, and warns if that is often", async () => {
  const { masks } = await read({ ...(await film([100, 100, 100], [0, 2])), stillCamera: true });
  const track = (origin: Track['origin'], ...xs: number[]): Track => ({
    name: '',
    origin,
    sightings: xs.map((x) => ({ x, y: 80, deviation: 1 })),
  });
  const tracks = [track('found', 100, 200, 131), track('found', 100, 100, 136), track('marked', 100, 200, 200)];
  expect(withinMasks(tracks, masks).map(({ sightings }) => sightings.map((sighting) => sighting?.x))).toEqual([
    [100, 200, 131],
    [100, 100, undefined],
    [100, 200, 200],
  ]);
  warnOfStrayMasks(tracks, masks, noWarning);
  expect(() => warnOfStrayMasks([tracks[1]], masks, noWarning)).toThrow(/50% of the tracked/);
});
