import { describe, expect, it } from 'vitest';
import { transformPoints } from '../../../src/geometry/pose.js';
import { lowestAlong } from '../../../src/geometry/resting-planes.js';
import { NO_SUPPORT } from '../../../src/geometry/support.js';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { range } from '../../../src/numerics/statistics.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { addScaled, difference } from '../../../src/numerics/vector.js';
import { evidenceOf } from '../../../src/pipeline/assess/split.js';
import { fitCoarsely } from '../../../src/pipeline/lift/coarse-fit.js';
import { liftTracks } from '../../../src/pipeline/lift/index.js';
import { freeWeights, setDown } from '../../../src/pipeline/lift/sliding.js';
import { viewsOf } from '../../../src/pipeline/lift/views.js';
import { liftWeights } from '../../../src/pipeline/lift/weights.js';
import { WorkerPool } from '../../../src/pipeline/workers/pool.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import { relativeError } from '../../checks.js';
import { bar } from '../../fem/bar.js';

const { body } = bar([8, 3, 3]);
const { positions } = body.volume;
const surface = { positions, triangles: boundaryTriangles(body.volume) };
const inView = range(body.vertexCount).filter((v) => positions[3 * v + 1] === 0.03 || positions[3 * v + 2] === 0.03);
const ignore = () => undefined;

/** The body is moved by `offset` and narrowed by `squeeze`, over six frames. */
async function lift(offset: number[], squeeze = 0, eyeHeight = 0.21) {
  const camera = lookAt({ width: 640, height: 480 }, 700, [0.06, eyeHeight, 0.4], [0.06, 0.015, 0.015]);
  const rest = { frame: 0, surface, camera, source: 'silhouette', ground: { up: [0, 1, 0], lies: false } };
  const shapes = range(6).map((t) =>
    positions.map((x, i) => x + (t / 5) * (offset[i % 3] - (i % 3 === 0 ? squeeze * (x - 0.06) : 0))),
  );
  const evidence = evidenceOf(
    inView.map((vertex) => ({
      name: `p${vertex}`,
      origin: 'found',
      sightings: shapes.map((shape) => {
        const [x, y] = project(camera, pointAt(shape, vertex));
        return { x, y, deviation: 0.3 };
      }),
    })),
  );
  const coarse = fitCoarsely(body, rest, evidence, 1, ignore);
  const usual = liftWeights(evidence.training, rest, body, 1);
  const errorWith = async (weights) => {
    const views = viewsOf(rest, evidence, undefined, coarse);
    const input = { solid: body, rest, support: NO_SUPPORT, views, weights, coarse };
    const { pose, displacement } = (await liftTracks(input, new WorkerPool(1), ignore, ignore)).frames[5];
    const last = transformPoints(pose, addScaled(displacement.slice(), 1, positions));
    return relativeError(difference(last, positions), difference(shapes[5], positions));
  };
  const weights = freeWeights(usual, rest, body, coarse);
  return { onTable: weights.table !== undefined, error: await errorWith(weights), usual: await errorWith(usual) };
}

describe('a free body that stands on a table', () => {
  it.each([0.01, -0.06])('has its depth from the table when it slides by %f m', async (toward) => {
    const { onTable, error, usual } = await lift([0, 0, toward]);
    expect(onTable).toBe(true);
    expect(error).toBeLessThan(0.1);
    expect(usual).toBeGreaterThan(0.4);
  });

  it.each([0, 0.3])('is not taken to slide away when it is lifted, and squeezed by %f', async (squeeze) => {
    expect((await lift([0, 0.04, 0], squeeze)).onTable).toBe(false);
  });

  it('takes no depth from a table that is seen edge on', async () => {
    expect((await lift([0.01, 0, 0], 0, 0.03)).onTable).toBe(false);
  });
});

describe('a limp body that lay on a table', () => {
  const up = [0, 1, 0];
  const camera = lookAt({ width: 640, height: 480 }, 700, [0.06, 0.3, 0.25], [0.06, 0.015, 0.015]);
  const raised = (slope: number) => positions.map((_, i) => (i % 3 === 1 ? 0.02 + slope * positions[i - 1] : 0));
  const shapeOf = (u: Float64Array) => addScaled(u.slice(), 1, positions);
  const pixelsOf = (u: Float64Array) =>
    range(body.vertexCount).flatMap((vertex) => project(camera, pointAt(shapeOf(u), vertex)).slice(0, 2));

  it('is set down again if it floats, and looks the same from the camera', () => {
    const u = setDown(body, raised(0.1), camera, up);
    expect(lowestAlong(up, shapeOf(u))).toBeCloseTo(0, 12);
    expect(relativeError(pixelsOf(u), pixelsOf(raised(0.1)))).toBeLessThan(1e-12);
  });

  it('stays in the air if it hangs', () => {
    expect(setDown(body, raised(1), camera, up)).toEqual(raised(1));
  });
});
