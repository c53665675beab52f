import { expect, it } from 'vitest';
import type { Material } from '../../src/fem/neo-hookean.js';
import { NO_SUPPORT, type Support } from '../../src/geometry/support.js';
import {
  HELD_COLOR,
  heldVertices,
  physicsColors,
  STIFFNESS_COLORS,
  stiffnessScale,
} from '../../src/studio/page/viewer/physics-colors.js';

const POINTS = Float64Array.of(0, 0.001, 0, 0, 0.1, 0, 0, 1, 0);
const EVEN: Material = { young: 1e4, poisson: 0.4, density: 1000 };
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 3));

it('colours the held part, and the rest from soft to stiff', () => {
  const material: Material = {
    ...EVEN,
    variation: {
      centers: [
        [0, 0, 0],
        [0, 1, 0],
      ],
      width: 0.1,
      logs: [0, Math.log(9)],
    },
  };
  const floor: Support = { ...NO_SUPPORT, planes: [{ point: [0, 0, 0], normal: [0, 1, 0] }] };
  const scale = stiffnessScale(material, POINTS);
  expect(scale).toEqual(near([1e4, 9e4]));
  expect([...physicsColors(material, scale, POINTS, heldVertices(floor, POINTS))]).toEqual(
    near([...HELD_COLOR, ...STIFFNESS_COLORS[0], ...STIFFNESS_COLORS.at(-1)!]),
  );
});

it('puts an even body in the middle of a scale that spans a factor of two, and holds none of a free one', () => {
  expect(stiffnessScale(EVEN, POINTS)).toEqual(near([1e4 / Math.SQRT2, 1e4 * Math.SQRT2]));
  expect(heldVertices(NO_SUPPORT, POINTS)).toEqual([false, false, false]);
});
