import { describe, expect, test } from 'vitest';
import { writeVideo } from '../../../src/formats/video/write.js';
import { range } from '../../../src/numerics/statistics.js';
import { openClip } from '../../../src/pipeline/observe/clip.js';
import {
  findHands,
  touchedPixels,
  withoutFalseHands,
  withoutHands,
  type Hands,
} from '../../../src/pipeline/observe/hands.js';
import { HAND_LANDMARK_NAMES } from '../../../src/vision/hands/index.js';
import { pixelDistance, type Pixel, type RgbImage } from '../../../src/vision/image.js';
import { framesSeen, type Track } from '../../../src/vision/tracking/track.js';
import { noWarning, refusal, scratchPath } from '../../formats/scratch.js';
import { openHand, pictureOf } from '../../vision/hands/drawn-hand.js';
import { paint } from '../../vision/pictures.js';

function trackAlong(place: (frame: number) => Pixel, origin: Track['origin'] = 'found'): Track {
  return { name: 'point', origin, sightings: range(31).map((frame) => ({ ...place(frame), deviation: 1 })) };
}

/** A hand ten pixels wide that crosses the picture at a pixel a frame. */
function passingHand(fingertips: (frame: number) => Pixel[] = () => []): Hands {
  const keyframes = [0, 10, 20, 30].map((frame) => {
    const data = new Uint8Array(100 * 100).map((_, pixel) => Number(Math.floor((pixel % 100) / 10) === frame / 10));
    return { frame, mask: { width: 100, height: 100, data }, fingertips: fingertips(frame) };
  });
  return { keyframes, marks: [], maskAt: async () => undefined };
}

describe('withoutHands', () => {
  const seenIn = (track: Track, restFrame = 0) => framesSeen(withoutHands([track], passingHand(), restFrame));

  test('hides a point while the hand passes over it', () => {
    expect(seenIn(trackAlong(() => ({ x: 15, y: 50 })))).toEqual(range(31).filter((frame) => frame <= 5 || frame > 15));
  });

  test('ends a track that the hand drags along, away from the rest frame', () => {
    expect(seenIn(trackAlong((frame) => ({ x: Math.min(25, Math.max(15, frame + 5)), y: 50 })))).toEqual(range(6));
    expect(
      seenIn(
        trackAlong((frame) => ({ x: Math.min(25, Math.max(15, frame + 5)), y: 50 })),
        30,
      ),
    ).toEqual([26, 27, 28, 29, 30]);
  });

  test('empties a track that starts on the hand, and leaves marks and clear tracks alone', () => {
    const onHand = () => ({ x: 5, y: 50 });
    const tracks = [trackAlong(onHand), trackAlong(onHand, 'marked'), trackAlong(() => ({ x: 80, y: 50 }))];
    const [first, ...others] = withoutHands(tracks, passingHand(), 0);
    expect(framesSeen([first])).toEqual([]);
    expect(others).toEqual(tracks.slice(1));
  });
});

test('a hand over most of the points that are still followed is the object, and hides nothing', () => {
  const tracks = [12, 15, 18, 25].map((x) => trackAlong(() => ({ x, y: 50 })));
  const { keyframes } = withoutFalseHands(passingHand(), tracks);
  expect(keyframes.map(({ mask }) => mask.data.includes(1))).toEqual([true, false, true, true]);
});

test('touchedPixels gives the rest place of a touch once, and nothing for a finger that stays away', () => {
  const tracks = range(25).map((i) =>
    trackAlong((frame) => ({ x: 50 + 10 * (i % 5), y: 10 * Math.floor(i / 5) + frame })),
  );
  const pinch = (frame: number) =>
    frame < 20
      ? []
      : [
          { x: 47, y: 20 + frame },
          { x: 46, y: 27 + frame },
        ];
  // Between the two fingertips, and nearer to the one that is nearer to a track.
  expect(touchedPixels(tracks, passingHand(pinch), 0)).toEqual([
    { x: expect.closeTo(46.72, 2), y: expect.closeTo(21.94, 2) },
  ]);
  expect(
    touchedPixels(
      tracks,
      passingHand(() => [{ x: 20, y: 40 }]),
      0,
    ),
  ).toEqual([]);
});

describe('findHands', () => {
  const handAt = (frame: number) => openHand(120 + 3 * frame, 200, 80);
  const blank = paint(256, 256, () => [60, 80, 100]);
  async function clipOf(frames: RgbImage[]) {
    const video = scratchPath('clip.mp4');
    await writeVideo(video, frames, { framesPerSecond: 30 });
    return { video, clip: await openClip(video, {}, 256, noWarning) };
  }

  test('marks the landmarks of a hand that is the object', async () => {
    const { video, clip } = await clipOf(range(6).map((frame) => pictureOf(handAt(frame))));
    const hands = await findHands(clip, 1, { video, object: 'hand' }, noWarning);
    expect(hands.marks.map(({ name }) => name)).toEqual(HAND_LANDMARK_NAMES);
    expect(framesSeen(hands.marks)).toEqual([0, 1, 3, 5]);
    expect(pixelDistance(hands.marks[8].sightings[5]!, handAt(5).landmarks[8])).toBeLessThan(10);
    const mask = (await hands.maskAt(2))!;
    expect([mask.data[160 * 256 + 126], mask.data[254 * 256 + 126]]).toEqual([1, 0]);
  });

  test('suggests a rest frame that shows the hand', async () => {
    const { video, clip } = await clipOf([blank, pictureOf(handAt(0))]);
    expect(await refusal(findHands(clip, 0, { video, object: 'hand' }, noWarning))).toContain('such as 1');
  });

  test('warns if there is no hand, and refuses if it was to be the object', async () => {
    const { video, clip } = await clipOf([blank, blank]);
    const warnings: string[] = [];
    const hands = await findHands(clip, 0, { video, hands: true }, (message) => warnings.push(message));
    expect(warnings).toEqual([expect.stringContaining('found no hand')]);
    expect(await hands.maskAt(0)).toBeUndefined();
    expect(await refusal(findHands(clip, 0, { video, object: 'hand' }, noWarning))).toContain('found no hand');
  });
});
