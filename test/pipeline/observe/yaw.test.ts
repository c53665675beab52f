import { expect, it } from 'vitest';
import { ElasticBody } from '../../../src/fem/body.js';
import { Minimizer } from '../../../src/fem/minimizer.js';
import { externalWork } from '../../../src/fem/potentials.js';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { range } from '../../../src/numerics/statistics.js';
import { add, pointAt } from '../../../src/numerics/vec3.js';
import { evidenceOf } from '../../../src/pipeline/assess/split.js';
import { fitCoarsely } from '../../../src/pipeline/lift/coarse-fit.js';
import { liftWeights } from '../../../src/pipeline/lift/weights.js';
import { findYaw, yawed } from '../../../src/pipeline/observe/rest/yaw.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import { bar } from '../../fem/bar.js';

const { body, held } = bar([12, 3, 3]);
const { positions } = body.volume;
const camera = lookAt({ width: 640, height: 480 }, 700, [0.06, 0.1, 0.3], [0.06, 0.015, 0.015]);
const surface = { positions, triangles: boundaryTriangles(body.volume) };
const rest = { frame: 0, surface, camera, source: 'silhouette', ground: { up: [0, 1, 0], lies: false } };
const inView = range(body.vertexCount).filter((v) => positions[3 * v + 1] === 0.03 || positions[3 * v + 2] === 0.03);

/** The true bar is turned, and its free end swings to and fro. The fit starts from one that faces the camera. */
function yawFound(yaw: number, way = [yaw, 0, 1]) {
  const turned = new ElasticBody(yawed(body.volume, rest, yaw), body.material);
  const shapes = [0, 1, 2, 1, -1, -2].map((strength) => {
    const u = new Float64Array(positions.length);
    const load = positions.map((_, i) => way[i % 3] * 3 * strength * turned.masses[Math.floor(i / 3)]);
    new Minimizer(turned, held).minimize([turned, externalWork(load)], u, { tolerance: 1e-8, maxIterations: 100 });
    return u;
  });
  const evidence = evidenceOf(
    inView.map((vertex) => ({
      name: `p${vertex}`,
      origin: 'found',
      sightings: shapes.map((u) => {
        const [x, y] = project(camera, add(pointAt(turned.volume.positions, vertex), pointAt(u, vertex)));
        return { x, y, deviation: 0.3 };
      }),
    })),
  );
  const coarse = fitCoarsely(body, rest, evidence, 1, () => undefined);
  return findYaw(rest, body, coarse, liftWeights(evidence.training, rest, body, 1));
}

it.each([-0.4, 0.4])('finds that a bar which swings sideways is turned by %f', (yaw) => {
  expect(Math.abs(yawFound(yaw) - yaw)).toBeLessThan(0.15);
});

it('leaves one that faces the camera and swings up and down as it is', () => {
  expect(yawFound(0, [0, 1, 0])).toBe(0);
});

it('turns a mesh without changing its picture', () => {
  const moved = yawed(surface, rest, 0.4).positions;
  for (const vertex of inView) {
    const [before, after] = [positions, moved].map((points) => project(camera, pointAt(points, vertex)));
    expect(Math.hypot(after[0] - before[0], after[1] - before[1])).toBeLessThan(1e-9);
    expect((after[2] - before[2]) * (before[0] - 320)).toBeGreaterThanOrEqual(-1e-12);
  }
});
