import { expect, it } from 'vitest';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { range } from '../../../src/numerics/statistics.js';
import { pointAt, type Vec3 } from '../../../src/numerics/vec3.js';
import { proposeSupports } from '../../../src/pipeline/identify/proposals.js';
import { lookAt } from '../../../src/vision/camera.js';
import { bar } from '../../fem/bar.js';

const { body } = bar([12, 6, 3]);
const { positions } = body.volume;
const camera = lookAt({ width: 640, height: 480 }, 700, [0.06, 0.1, 0.25], [0.06, 0.015, 0.015]);
const rest = { surface: { positions, triangles: boundaryTriangles(body.volume) }, camera, source: 'mesh' as const };

function standsOnFloor(motionAt: (point: Vec3) => number) {
  const motion = range(body.vertexCount).map((vertex) => motionAt(pointAt(positions, vertex)));
  return proposeSupports(body, rest, motion).some(
    ({ kind, support }) => kind === 'stand' && support.planes![0].normal[1] > 0.99,
  );
}

it('proposes the floor although one foot seems to swing, but not if all of the underside moves', () => {
  expect(standsOnFloor(([, y]) => 100 * y)).toBe(true);
  expect(standsOnFloor(([x, y]) => (x > 0.115 ? 3 : 100 * y))).toBe(true);
  expect(standsOnFloor(([, y]) => 3 + 100 * y)).toBe(false);
});

it('proposes no clamp in front of a silhouette, where it would be seen', () => {
  const motion = range(body.vertexCount).map((vertex) => (pointAt(positions, vertex)[2] > 0.015 ? 0 : 10));
  const facesCamera = (source) =>
    proposeSupports(body, { ...rest, source }, motion).some(({ support }) => support.planes![0].normal[2] < -0.9);
  expect(facesCamera('mesh')).toBe(true);
  expect(facesCamera('silhouette')).toBe(false);
});
