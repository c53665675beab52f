import { describe, expect, it } from 'vitest';
import { reduceBody } from '../../../src/fem/reduced/body.js';
import { configurationOf } from '../../../src/fem/reduced/newton.js';
import { ReducedPoints } from '../../../src/fem/reduced/terms.js';
import { simulateTwin } from '../../../src/fields/twin-simulation.js';
import { exactView } from '../../../src/fields/view.js';
import { columnsOf } from '../../../src/numerics/matrix.js';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { add, distance, pointAt, scale } from '../../../src/numerics/vec3.js';
import { norm } from '../../../src/numerics/vector.js';
import { Steering } from '../../../src/pipeline/reenact/steering.js';
import { lookAt, projectionMatrix } from '../../../src/vision/camera.js';
import { relativeError, slopeAlong } from '../../checks.js';
import { gridVolume, RUBBER } from '../../fem/bar.js';
import { polynomialSpace, QUADRATICS } from '../../fem/reduced/polynomial-space.js';
import { ALWAYS, sceneOf, WALL } from '../../fem/scenes.js';

const cube = gridVolume([4, 4, 4], [0.04, 0.04, 0.04]);
const space = polynomialSpace(
  QUADRATICS.filter(([x]) => x > 0),
  WALL,
);
const body = reduceBody(space, cube, RUBBER, { kind: 'exact', points: 0 }, new Random(1));
const [step, steps] = [1 / 30, 20];
const grip = { at: [0.04, 0.02, 0.02], radius: 0.015, turns: true };
const sceneWith = (handles, count = steps) =>
  sceneOf({ hold: WALL, handles, timing: { duration: count * step, step, substeps: 1, integrator: 'euler' } });

it("a step's responses to its handles match finite differences", () => {
  const stepped = (offsets: Float64Array) => {
    const handles = [
      { ...grip, ...ALWAYS, path: [{ time: 0, offset: pointAt(offsets, 0) }] },
      { ...grip, from: 1, until: 2, path: [{ time: 0, offset: pointAt(offsets, 1) }] },
    ];
    let system;
    simulateTwin(body, sceneWith(handles, 1), [], { onFrame: (_, twin) => (system = twin.system), tolerance: 1e-10 });
    return system;
  };
  const offsets = Float64Array.of(0, 1e-5, 0, 0, 0, 0);
  const responses = columnsOf(stepped(offsets).handleResponses());
  for (const axis of range(3)) {
    const direction = offsets.map((_, i) => Number(i === axis));
    const slope = slopeAlong((at) => stepped(at).state.latent, offsets, direction, 1e-6);
    expect(relativeError(responses[axis].subarray(0, slope.length), slope)).toBeLessThan(2e-3);
    expect(norm(responses[3 + axis])).toBe(0);
  }
});

describe('Steering', () => {
  const points = new ReducedPoints(space, cube.positions);
  const projection = projectionMatrix(lookAt({ width: 960, height: 540 }, 1000, [0.02, 0.02, 0.2], [0.02, 0.02, 0.02]));
  const truly = [0.001, 0.004, 0];
  const ledBy = (offset) => [
    {
      ...grip,
      ...ALWAYS,
      path: range(steps + 1).map((i) => ({ time: i * step, offset: scale(offset, Math.min(1, i / 8)) })),
    },
  ];
  // The hand hides what it holds.
  const seen = range(cube.positions.length / 3).filter((vertex) => cube.positions[3 * vertex] < 0.035);
  const views = simulateTwin(body, sceneWith(ledBy(truly)), []).frames.map((state) =>
    exactView(projection, points.positions(configurationOf(space, state)), seen),
  );
  function steered(offset, shown = views) {
    const scene = sceneWith(ledBy(offset));
    const steering = new Steering(space, points, scene.handles, shown, step);
    const { frames } = simulateTwin(body, scene, [], { onFrame: (_, twin) => steering.advance(twin) });
    return { scene, frames, end: scene.handles[0].path.at(-1).offset };
  }
  const mistaken = add(truly, [-0.001, -0.002, 0]);

  it('finds where the hand went from the rest of the body', () => {
    expect(distance(steered(mistaken).end, truly)).toBeLessThan(0.1 * distance(mistaken, truly));
  });

  it('leaves a path that is right, and one that nothing shows', () => {
    expect(distance(steered(truly).end, truly)).toBeLessThan(1e-6);
    expect(steered(mistaken, []).end).toEqual(mistaken);
  });

  it('leaves a scene that gives the same motion by itself', () => {
    const { scene, frames } = steered(mistaken);
    expect(simulateTwin(body, scene, []).frames).toEqual(frames);
  });
});
