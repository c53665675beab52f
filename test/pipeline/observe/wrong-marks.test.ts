import { expect, it } from 'vitest';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { range } from '../../../src/numerics/statistics.js';
import { add, pointAt } from '../../../src/numerics/vec3.js';
import { fitCoarsely } from '../../../src/pipeline/lift/coarse-fit.js';
import { withoutMarks, wrongMarks } from '../../../src/pipeline/observe/wrong-marks.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import { bar } from '../../fem/bar.js';

const { body } = bar([8, 3, 3]);
const { positions } = body.volume;
const size = { width: 640, height: 480 };
const camera = lookAt(size, 700, [0.04, 0.015, 0.25], [0.04, 0.015, 0.015]);
const rest = { frame: 0, surface: { positions, triangles: boundaryTriangles(body.volume) }, camera, source: 'mesh' };
const front = range(body.vertexCount).filter((vertex) => positions[3 * vertex + 2] === 0.03);

const tracksOf = (origin: string, deviation: number, missOf: (point: number, frame: number) => number) =>
  front.map((vertex, i) => ({
    name: `p${i}`,
    origin,
    sightings: range(4).map((frame) => {
      const [x, y] = project(camera, add(pointAt(positions, vertex), [0.002 * frame, 0, 0]));
      return { x: x + missOf(i, frame), y, deviation };
    }),
  }));
const fit = (tracks: ReturnType<typeof tracksOf>) =>
  fitCoarsely(body, rest, { all: tracks, training: tracks, heldOut: [] }, 1, () => undefined);

it('reports a mark that disagrees with the others by frame and name, and leaves only that out', () => {
  const marks = tracksOf('marked', 1, (i, frame) => (i === 14 && frame === 2 ? 90 : 0));
  const warnings: string[] = [];
  const clip = { video: size, size, range: { start: 10, end: 14 } };
  const wrong = wrongMarks(marks, fit(marks), () => fit(marks));
  const kept = withoutMarks(clip, marks, marks, wrong, (warning) => warnings.push(warning));
  expect(warnings).toEqual([expect.stringMatching(/left out: "p14" in frame 12 \(\d+ px\)\. /)]);
  expect(kept.flatMap(({ sightings }) => sightings).filter((sighting) => !sighting)).toHaveLength(1);
  expect(kept[14].sightings[2]).toBeUndefined();
});

it('keeps marks that only the tracker disagrees with', () => {
  const marks = tracksOf('marked', 1, () => 0).filter((_, i) => i % 3 === 0);
  const coarse = fit([...marks, ...tracksOf('found', 0.3, (_, frame) => (frame === 2 ? 30 : 0))]);
  expect(wrongMarks(marks, coarse, () => coarse)).not.toEqual([]);
  expect(wrongMarks(marks, coarse, () => fit(marks))).toEqual([]);
});
