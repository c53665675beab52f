import { describe, expect, it } from 'vitest';
import { deformationError, shapeError } from '../../scripts/accuracy/shape-errors.js';
import { rotationAbout, transformPoints } from '../../src/geometry/pose.js';
import { gridVolume } from '../fem/bar.js';

const rest = gridVolume([2, 2, 2], [2, 2, 2]).positions.map((x) => x - 1);
/** About the centre and along an axis, so that it holds no rigid motion. */
const stretched = (strain: number) => rest.map((x, i) => (i % 3 === 0 ? (1 + strain) * x : x));
const fallen = (shape: Float64Array) =>
  transformPoints({ rotation: rotationAbout([0.3, -0.8, 0.5]), translation: [0, -50, 0] }, shape);

describe('the errors of a motion', () => {
  it.each(Object.entries({ shapeError, deformationError }))('%s is a share of the true motion', (_, errorOf) => {
    const truth = [rest, stretched(0.3), stretched(0.4)];
    expect(errorOf(rest, truth, truth)).toBe(0);
    expect(errorOf(rest, [rest, rest, rest], truth)).toBeCloseTo(1, 10);
    expect(errorOf(rest, [rest, rest, truth[2]], truth)).toBeCloseTo(0.3 / Math.hypot(0.3, 0.4), 10);
  });

  it('show a missed deformation that a fall hides', () => {
    const [shapes, truth] = [[fallen(stretched(0.05))], [fallen(stretched(0.2))]];
    expect(shapeError(rest, shapes, truth)).toBeLessThan(0.003);
    expect(deformationError(rest, shapes, truth)).toBeCloseTo(0.75, 10);
  });

  it('do not count a wrong pose as deformation', () => {
    const [shapes, truth] = [[stretched(0.2)], [fallen(stretched(0.2))]];
    expect(shapeError(rest, shapes, truth)).toBeCloseTo(1, 3);
    expect(deformationError(rest, shapes, truth)).toBeCloseTo(0, 10);
  });
});
