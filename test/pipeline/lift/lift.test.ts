import { describe, expect, it } from 'vitest';
import { Minimizer } from '../../../src/fem/minimizer.js';
import { onMesh } from '../../../src/fem/point-potential.js';
import { externalWork } from '../../../src/fem/potentials.js';
import { reprojectionPotential } from '../../../src/fields/reprojection.js';
import { rotationAbout, transformPoints } from '../../../src/geometry/pose.js';
import { embedPoints } from '../../../src/geometry/queries/embedding.js';
import { isFree } from '../../../src/geometry/support.js';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { BlockMatrix } from '../../../src/numerics/block-matrix.js';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { addScaled, difference, norm } from '../../../src/numerics/vector.js';
import { evidenceOf, keepOutTestPoints } from '../../../src/pipeline/assess/split.js';
import { motionInPicture, stillSupport } from '../../../src/pipeline/identify/still-support.js';
import { fitCoarsely } from '../../../src/pipeline/lift/coarse-fit.js';
import { liftTracks, solvedFrames } from '../../../src/pipeline/lift/index.js';
import { viewsOf } from '../../../src/pipeline/lift/views.js';
import { liftWeights } from '../../../src/pipeline/lift/weights.js';
import { WorkerPool } from '../../../src/pipeline/workers/pool.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import { expectGradient, relativeError, slopeAlong } from '../../checks.js';
import { bar } from '../../fem/bar.js';
import { viewOf } from '../../fields/networks.js';

const { body, held } = bar([12, 3, 3]);
const { positions } = body.volume;
const camera = lookAt({ width: 640, height: 480 }, 700, [0.12, 0.08, 0.25], [0.06, 0.015, 0.015]);
const rest = { frame: 0, surface: { positions, triangles: boundaryTriangles(body.volume) }, camera, source: 'mesh' };
const inView = range(body.vertexCount).filter((v) => positions[3 * v + 1] === 0.03 || positions[3 * v + 2] === 0.03);

/** The first track starts late. */
async function lift(shapes: Float64Array[]) {
  const tracks = inView.map((vertex, i) => ({
    name: `p${vertex}`,
    origin: 'found',
    sightings: shapes.map((shape, frame) => {
      const [x, y] = project(camera, pointAt(shape, vertex));
      return i === inView.length - 3 && frame < 3 ? undefined : { x, y, deviation: 0.3 };
    }),
  }));
  const warnings: string[] = [];
  const evidence = evidenceOf(keepOutTestPoints(tracks, new Random(1)));
  const coarse = fitCoarsely(body, rest, evidence, 1, () => undefined);
  const input = {
    solid: body,
    rest,
    support: stillSupport(body, camera, motionInPicture(positions, camera, coarse), false),
    views: viewsOf(rest, evidence, undefined, coarse),
    weights: liftWeights(evidence.training, rest, body, 1),
    coarse,
  };
  const result = await liftTracks(
    input,
    new WorkerPool(1),
    () => undefined,
    (warning) => warnings.push(warning),
  );
  expect(warnings).toEqual([]);
  const { pose, displacement } = result.frames.at(-1)!;
  const last = transformPoints(pose, addScaled(displacement.slice(), 1, positions));
  return { ...result, error: relativeError(difference(last, positions), difference(shapes.at(-1)!, positions)) };
}

describe('the lift', () => {
  it('recovers a bend in 3D, finds the held end, and ties a late track to its material point', async () => {
    const shapes = range(6).map((frame) => {
      const u = new Float64Array(positions.length);
      const load = positions.map((_, i) => [0, -1.5, 0.5][i % 3] * frame * body.masses[Math.floor(i / 3)]);
      new Minimizer(body, held).minimize([body, externalWork(load)], u, { tolerance: 1e-8, maxIterations: 100 });
      return addScaled(u, 1, positions);
    });
    const { support, error, points } = await lift(shapes);
    expect(error).toBeLessThan(0.25);
    expect(support.balls.length).toBeGreaterThan(0);
    for (const { center } of support.balls) expect(center[0]).toBeLessThan(0.025);
    expect(
      norm(difference(Float64Array.from(pointAt(points, inView.length - 3)), pointAt(positions, inView.at(-3)!))),
    ).toBeLessThan(0.002);
  });

  it('puts the motion of a thrown body into its pose', async () => {
    const poseAt = (t: number) => ({
      rotation: rotationAbout([0.03 * t, 0.05 * t, 0.06 * t]),
      translation: [0.004 * t, -0.012 * t, 0.002 * t],
    });
    const { support, error, frames } = await lift(range(6).map((t) => transformPoints(poseAt(t), positions.slice())));
    expect(isFree(support)).toBe(true);
    expect(error).toBeLessThan(0.05);
    expect(Math.max(...frames.at(-1)!.displacement.map(Math.abs))).toBeLessThan(2e-4);
  });

  it('solves only some frames of a long clip, and poses the others too', async () => {
    const shapes = range(200).map((t) => positions.map((x, i) => x + (i % 3 === 0 ? 0.02 * Math.sin(t / 9) : 0)));
    const lifted = await lift(shapes);
    const rough = lifted.frames.filter(({ isRough }) => isRough);
    expect([lifted.frames.length, rough.length]).toEqual([200, 40]);
    expect(solvedFrames(lifted).filter((frame) => rough.includes(frame))).toEqual([]);
    for (const { index, pose, displacement } of rough) {
      const shape = transformPoints(pose, addScaled(displacement.slice(), 1, positions));
      expect(Math.max(...difference(shape, shapes[index]).map(Math.abs))).toBeLessThan(0.002);
    }
  });
});

it("has the tracks' gradient, and their Hessian where they fit, that finite differences give", () => {
  const random = new Random(2);
  const points = Float64Array.from(range(30), () => random.uniform(0, 0.03));
  const potential = onMesh(reprojectionPotential(viewOf(points), 2), {
    points,
    embedding: embedPoints(body.volume, points),
  });
  const gradient = (u: Float64Array) => {
    const result = new Float64Array(u.length);
    potential.energy(u, result);
    return result;
  };
  const u = random.normals(positions.length, 0.02);
  expectGradient((x) => potential.energy(x, new Float64Array(x.length)), u, gradient(u), random, 0.1);
  const [atRest, H] = [new Float64Array(u.length), new BlockMatrix(body.pattern)];
  potential.addHessian(atRest, H);
  expect(relativeError(H.times(u), slopeAlong(gradient, atRest, u, 1e-5))).toBeLessThan(1e-6);
});
