import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/numerics/random.js';
import { quantile, range } from '../../../src/numerics/statistics.js';
import { evidenceOf, keepOutTestPoints } from '../../../src/pipeline/assess/split.js';
import { checkTracks, trackPoints } from '../../../src/pipeline/observe/tracks.js';
import { pixelDistance, type Pixel } from '../../../src/vision/image.js';
import { loadOpenCv } from '../../../src/vision/opencv.js';
import { drawMask } from '../../geometry/solids.js';
import { paint, streamOf, texture } from '../../vision/pictures.js';

const FRAMES = 24;
const HIDDEN = [10, 11, 12];

/** The sheet slides, shears and darkens. In some frames a card covers its upper part. */
const moved = ({ x, y }: Pixel, frame: number) => ({ x: x + 1.3 * frame + 0.008 * frame * y, y: y + 0.4 * frame });
const frames = range(FRAMES).map((frame) =>
  paint(180, 120, (x, y) => {
    const restY = y - 0.4 * frame;
    const level =
      HIDDEN.includes(frame) && y < 50
        ? 200
        : (128 + 40 * texture(x - 1.3 * frame - 0.008 * frame * restY, restY)) * (1 - 0.01 * frame);
    return [level, level, level];
  }),
);
const mark = (name: string, at: Pixel, marked: number[], miss = 0) => ({
  name,
  origin: 'marked' as const,
  sightings: range(FRAMES).map((frame) =>
    marked.includes(frame) ? { ...moved({ ...at, x: at.x + (frame > 0 ? miss : 0) }, frame), deviation: 1 } : undefined,
  ),
});
const mask = drawMask(180, 120, (x, y) => x > 15 && x < 110 && y > 15 && y < 95);
const marks = [mark('good', { x: 60, y: 80 }, [0, 8]), mark('mistaken', { x: 40, y: 80 }, [0, 8], 20)];
const tracks = await trackPoints(await loadOpenCv(), streamOf(frames), { mask, marks, count: 60 }, () => undefined);
const found = tracks.filter(({ origin }) => origin === 'found');

describe('tracking', () => {
  it('follows points without drift', () => {
    const misses = found.flatMap(({ sightings }) =>
      sightings.at(-1) ? [pixelDistance(sightings.at(-1)!, moved(sightings[0]!, FRAMES - 1))] : [],
    );
    expect(misses.length).toBeGreaterThan(50);
    expect(quantile(misses, 0.95)).toBeLessThan(0.2);
  });

  it('loses covered points, and finds them again', () => {
    const covered = found.filter(({ sightings }) => sightings[0]!.y < 34);
    expect(covered.length).toBeGreaterThan(5);
    expect(covered.filter(({ sightings }) => sightings[11])).toEqual([]);
    expect(covered.filter(({ sightings }) => sightings[16]).length).toBeGreaterThan(0.8 * covered.length);
  });

  it('carries a keypoint between its marks and past the last', () => {
    for (const frame of [4, 20])
      expect(pixelDistance(tracks[0].sightings[frame]!, moved({ x: 60, y: 80 }, frame))).toBeLessThan(0.3);
  });

  it('keeps marks as given, and carries nothing between two that disagree', () => {
    expect(tracks[1].sightings.slice(0, 9)).toEqual(marks[1].sightings.slice(0, 9));
  });
});

describe('checking tracks', () => {
  it('accepts motion', () => expect(() => checkTracks(tracks, 'v.mp4', false)).not.toThrow());

  it('refuses points that only jitter', () => {
    const random = new Random(1);
    const still = found.map((track) => ({
      ...track,
      sightings: range(FRAMES).map(() => ({ x: 0.5 * random.normal(), y: 0.5 * random.normal(), deviation: 1 })),
    }));
    expect(() => checkTracks(still, 'v.mp4', false)).toThrow(/Nothing moves/);
  });
});

describe('evidence', () => {
  it("keeps whole tracks out of training, and none of the user's", () => {
    const { training, heldOut } = evidenceOf(keepOutTestPoints(tracks, new Random(1)));
    const out = range(tracks.length).filter((i) => heldOut[i].sightings.some(Boolean));
    expect(out.length).toBe(Math.floor(found.length / 10));
    for (const i of out) expect([tracks[i].origin, training[i].sightings.some(Boolean)]).toEqual(['found', false]);
  });

  it('does not let a held-out mark leak into training', () => {
    const random = new Random(2);
    const noisy = range(6).map((i) => ({
      ...marks[0],
      name: `p${i}`,
      sightings: range(FRAMES).map(() => ({ x: random.normal(), y: 0, deviation: 1 })),
    }));
    const { training, heldOut } = evidenceOf(keepOutTestPoints(noisy, new Random(1)));
    const out = heldOut.flatMap(({ sightings }) => sightings.flatMap((sighting) => sighting?.x ?? []));
    expect(out.length).toBeGreaterThan(5);
    expect(training.flatMap(({ sightings }) => sightings.filter((sighting) => out.includes(sighting?.x)))).toEqual([]);
  });
});
