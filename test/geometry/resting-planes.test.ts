import { describe, expect, it } from 'vitest';
import { applyPose, rotate, rotationAbout, transformPoints } from '../../src/geometry/pose.js';
import { directionsAllRound, restingPlanes, tangentsOf } from '../../src/geometry/resting-planes.js';
import { range } from '../../src/numerics/statistics.js';
import { dot, length, subtract } from '../../src/numerics/vec3.js';
import { gridVolume } from '../fem/bar.js';
import { pointsOf } from './solids.js';

describe('the planes that a body could stand on', () => {
  const pose = { rotation: rotationAbout([0.4, -0.7, 0.2]), translation: [3, -1, 2] };
  const brick = transformPoints(pose, gridVolume([6, 6, 6], [3, 2, 1.5]).positions);
  const planes = restingPlanes(brick, [applyPose(pose, [1.5, 1, 0.75])]);

  it("are a tilted brick's six faces, the widest first", () => {
    const axes = range(3).map((axis) =>
      rotate(
        pose.rotation,
        range(3).map((i) => Number(i === axis)),
      ),
    );
    const along = planes.map(({ normal }) => axes.findIndex((axis) => Math.abs(dot(axis, normal)) > Math.cos(0.005)));
    expect(along).toEqual([2, 2, 1, 1, 0, 0]);
    expect(planes[0].footprint / planes[5].footprint).toBeCloseTo((3 * 2) / (2 * 1.5), 2);
  });

  it('touch it, with their normals into it', () => {
    for (const { point, normal } of planes)
      expect(Math.min(...pointsOf(brick).map((corner) => dot(normal, subtract(corner, point))))).toBeCloseTo(0, 9);
  });

  it('include the sole of a leaning tower only for a point above that sole', () => {
    const { positions } = gridVolume([2, 8, 2], [1, 4, 1]);
    const tower = positions.map((x, i) => (i % 3 === 0 ? x + 0.5 * positions[i + 1] : x));
    const standsUpright = (inner) => restingPlanes(tower, [inner]).some(({ normal }) => normal[1] > 0.999);
    expect([standsUpright([1.5, 2, 0.5]), standsUpright([0.6, 0.2, 0.5])]).toEqual([false, true]);
  });
});

it('spreads directions so that none is far from one, and gives each a square frame', () => {
  const directions = directionsAllRound(60);
  for (const other of directionsAllRound(501))
    expect(Math.max(...directions.map((direction) => dot(direction, other)))).toBeGreaterThan(Math.cos(0.4));
  for (const axis of [...directions, [1, 0, 0]]) {
    const [u, v] = tangentsOf(axis);
    for (const product of [dot(u, v), dot(u, axis), dot(v, axis)]) expect(product).toBeCloseTo(0, 12);
    for (const unit of [axis, u, v]) expect(length(unit)).toBeCloseTo(1, 12);
  }
});
