import { expect, it } from 'vitest';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { range } from '../../../src/numerics/statistics.js';
import { add, pointAt } from '../../../src/numerics/vec3.js';
import { fitCoarsely } from '../../../src/pipeline/lift/coarse-fit.js';
import { withoutWrongMarks } from '../../../src/pipeline/observe/guided-tracking.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import { bar } from '../../fem/bar.js';

it('reports a mark that disagrees with the others by frame and name, and leaves only that out', () => {
  const { body } = bar([8, 3, 3]);
  const { positions } = body.volume;
  const size = { width: 640, height: 480 };
  const camera = lookAt(size, 700, [0.04, 0.015, 0.25], [0.04, 0.015, 0.015]);
  const marks = range(body.vertexCount)
    .filter((vertex) => positions[3 * vertex + 2] === 0.03)
    .map((vertex, i) => ({
      name: `p${i}`,
      origin: 'marked',
      sightings: range(4).map((frame) => {
        const [x, y] = project(camera, add(pointAt(positions, vertex), [0.002 * frame, 0, 0]));
        return { x: x + (i === 14 && frame === 2 ? 90 : 0), y, deviation: 1 };
      }),
    }));
  const rest = { frame: 0, surface: { positions, triangles: boundaryTriangles(body.volume) }, camera };
  const evidence = { all: marks, training: marks, heldOut: [] };
  const coarse = fitCoarsely(body, { ...rest, source: 'mesh' }, evidence, 1, () => undefined);
  const warnings: string[] = [];
  const clip = { video: size, size, range: { start: 10, end: 14 } };
  const kept = withoutWrongMarks(clip, marks, marks, coarse, (warning) => warnings.push(warning));
  expect(warnings).toEqual([expect.stringMatching(/left out: "p14" in frame 12 \(\d+ px\)\. /)]);
  expect(kept.flatMap(({ sightings }) => sightings).filter((sighting) => !sighting)).toHaveLength(1);
  expect(kept[14].sightings[2]).toBeUndefined();
});
