import { describe, expect, it } from 'vitest';
import { reduceBody } from '../../src/fem/reduced/body.js';
import { evaluateField } from '../../src/fields/basis-field.js';
import { fittedFeatures } from '../../src/fields/encoder.js';
import { decode } from '../../src/fields/latent-map.js';
import { reducedSpaceOf } from '../../src/fields/model.js';
import { FrameEncoder } from '../../src/fields/refine.js';
import { pixelErrors, reprojectionLoss } from '../../src/fields/reprojection.js';
import { liftAtRestDepth, viewOfBody } from '../../src/fields/view.js';
import { IDENTITY_POSE, transformPoints } from '../../src/geometry/pose.js';
import { times } from '../../src/numerics/matrix.js';
import { dot, pointAt } from '../../src/numerics/vec3.js';
import { addScaled } from '../../src/numerics/vector.js';
import { expectGradient, randomMatrix, relativeError } from '../checks.js';
import { gridVolume } from '../fem/bar.js';
import { forRandom } from '../geometry/solids.js';
import { BASIS_SIZE, CAMERA, LATENT_SIZE, randomModel, randomPoints, viewOf } from './networks.js';

describe('views', () => {
  it('have a loss whose gradient finite differences give', () =>
    forRandom(10, (random) => {
      const points = randomPoints(random, 12);
      const view = viewOf(addScaled(random.normals(36, 0.03), 1, points), 0.7);
      const gradient = new Float64Array(36);
      reprojectionLoss(view, points, gradient);
      expectGradient((x) => reprojectionLoss(view, x, new Float64Array(36)), points, gradient, random, 0.1);
    }));

  it('take a pose into the projection', () =>
    forRandom(10, (random) => {
      const [points, { pose }] = [randomPoints(random, 8), randomModel(random).frames[0]];
      const view = viewOfBody(viewOf(transformPoints(pose, points.slice())), pose);
      expect(Math.max(...pixelErrors(view, points))).toBeLessThan(1e-9);
    }));

  it('lift motion to the observed pixel without changing depth', () =>
    forRandom(10, (random) => {
      const points = randomPoints(random, 8);
      const view = viewOf(addScaled(random.normals(24, 0.2), 1, points));
      view.observations.pop();
      const { displacements, masses } = liftAtRestDepth(view, points);
      expect([...masses]).toEqual([1, 1, 1, 1, 1, 1, 1, 0]);
      expect(dot(pointAt(displacements, 0), CAMERA.rotation[2])).toBeCloseTo(0, 10);
      expect(Math.max(...pixelErrors(view, addScaled(displacements, 1, points)))).toBeLessThan(1e-9);
    }));
});

it('fitted features are the coordinates that were filmed, whichever points show them and despite a stray one', () =>
  forRandom(10, (random) => {
    const [points, z] = [randomPoints(random, 60), random.normals(BASIS_SIZE)];
    const basis = randomMatrix(random, points.length, BASIS_SIZE, 0.1);
    const { observations, ...view } = viewOf(addScaled(times(basis, z), 1, points), 0.3);
    observations[0].x += 80;
    for (const some of [observations.slice(0, 30), observations.slice(40)])
      expect(relativeError(fittedFeatures(basis, points, { ...view, observations: some }), z)).toBeLessThan(0.05);
  }));

it('refines a code to the one that was filmed, despite a stray point', () =>
  forRandom(10, (random) => {
    const model = randomModel(random);
    const [points, latent] = [randomPoints(random, 60), random.normals(LATENT_SIZE).map((x) => x + 1)];
    const view = viewOf(
      addScaled(times(evaluateField(model.field, points), decode(model.latentMap, latent)), 1, points),
      0.3,
    );
    view.observations[0].x += 80;
    const body = reduceBody(
      reducedSpaceOf(model),
      gridVolume([2, 2, 2], [1, 1, 1]),
      model.material,
      { kind: 'exact', points: 0 },
      random,
    );
    const encoder = new FrameEncoder(body, points, { joules: 1e4, drag: 0, metresPerPixel: 0.01 }, 0);
    expect(
      relativeError(
        encoder.refine(view, [{ latent: new Float64Array(LATENT_SIZE), pose: IDENTITY_POSE }]).latent,
        latent,
      ),
    ).toBeLessThan(0.03);
  }));
