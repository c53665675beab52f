import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import type { Inputs } from '../../../src/pipeline/observe/inputs.js';
import { pairLandmarks } from '../../../src/pipeline/observe/rest/landmark-pairs.js';
import { placeMesh } from '../../../src/pipeline/observe/rest/placement.js';
import { Reporter } from '../../../src/pipeline/reporter.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import type { Pair } from '../../../src/vision/placement/index.js';
import type { Track } from '../../../src/vision/tracking/track.js';
import { drawMask } from '../../geometry/solids.js';
import { CREATURE, degreesOff, maskOf, pairsOf, SIZE } from '../../vision/placement-scene.js';

const PAIRS = pairsOf(12, 0.5);
const clip = { size: SIZE, video: { width: 2 * SIZE.width, height: 2 * SIZE.height }, range: { start: 10, end: 20 } };

function landmarksOf(pairs: Pair[]) {
  return pairs.map(({ name, position }) => ({ point: name, position }));
}

/** One frame for each shift along x. */
function marksOf(shifts: (number | undefined)[]): Track[] {
  return PAIRS.map(({ name, pixel: { x, y } }) => ({
    name,
    origin: 'marked',
    sightings: shifts.map((shift) => (shift === undefined ? undefined : { x: x + shift, y, deviation: 1 })),
  }));
}

function place(pairs: Pair[] | undefined, marks = marksOf([0]), mask = maskOf(CREATURE), focalLength?: number) {
  const notes: string[] = [];
  const reporter = new Reporter((event) => event.kind === 'note' && notes.push(event.message));
  const camera = placeMesh(
    CREATURE,
    { clip, marks, focalLength, landmarks: pairs && landmarksOf(pairs) } as Inputs,
    0,
    mask,
    reporter,
  );
  return { camera, notes, warnings: reporter.warnings };
}

describe('placeMesh', { timeout: 30_000 }, () => {
  it("places by landmarks, and notes the focal length in the video's pixels", () => {
    const { camera, notes, warnings } = place(PAIRS);
    expect(degreesOff(camera)).toBeLessThan(0.3);
    expect(notes).toEqual([expect.stringContaining(`${(2 * camera.fx).toFixed(0)} pixels`)]);
    expect(warnings).toEqual([]);
  });

  it('keeps close to a known lens, which a distant object hardly shows', () => {
    const far = lookAt(SIZE, 1800, [10.4, 7.2, 14.4], [0.3, 0, 0]);
    const marks = PAIRS.map(({ name, position }): Track => {
      const [x, y] = project(far, position);
      return { name, origin: 'marked', sightings: [{ x, y, deviation: 1 }] };
    });
    const lensError = (pairs?: Pair[], known?: number) =>
      Math.abs(place(pairs, marks, maskOf(CREATURE, far), known).camera.fx / far.fx - 1);
    expect(lensError(PAIRS, far.fx)).toBeLessThan(lensError(PAIRS) / 2);
    expect(lensError(undefined, far.fx)).toBeLessThan(0.03);
  });

  it('averages the marks until the object moves', () => {
    const [{ pixel }] = pairLandmarks(landmarksOf(PAIRS), marksOf([0, undefined, 0.6, 3, 0]), 0, 0);
    expect(pixel.x).toBeCloseTo(PAIRS[0].pixel.x + 0.3);
  });

  it('names a landmark that misses', () => {
    const { warnings } = place(PAIRS.with(3, { ...PAIRS[3], position: PAIRS[4].position }));
    expect(warnings).toEqual([expect.stringContaining('"p3"')]);
  });

  it('says why too few pair up', () => {
    const renamed = PAIRS.map((pair) => ({ ...pair, name: pair.name.toUpperCase() }));
    expect(() => place(renamed)).toThrow(/no keypoint: "P0".*no landmark: "p0".*same names/);
    expect(() => place(PAIRS, marksOf([undefined, 0]))).toThrow(/frame 10 has 0.*--rest-frame/);
    expect(() => place(PAIRS, [])).toThrow(/--annotations/);
    expect(() => place(PAIRS.slice(0, 3))).toThrow(InputError);
  });

  it('refuses mirrored landmarks, and those of another object', () => {
    expect(() => place(PAIRS.map(({ position: [x, y, z], ...pair }) => ({ ...pair, position: [x, z, y] })))).toThrow(
      /mirror/,
    );
    expect(() => place(pairsOf(12, 0, 2))).toThrow(/No camera fits/);
  });

  it('places by the silhouette without landmarks, and warns if it fits badly', () => {
    const { camera, warnings } = place(undefined);
    expect(degreesOff(camera)).toBeLessThan(1);
    expect(warnings).toEqual([]);
    const ring = drawMask(SIZE.width, SIZE.height, (x, y) => Math.abs(Math.hypot(x - 200, y - 150) - 70) < 25);
    expect(place(undefined, [], ring).warnings).toEqual([expect.stringMatching(/--landmarks.*--camera/)]);
  });
});
