import type { Model } from '../../../src/fields/model.js';
import { tetrahedronCenters, tetrahedronVolumes } from '../../../src/geometry/volume.js';
import { matrixOf } from '../../../src/numerics/matrix.js';
import { range } from '../../../src/numerics/statistics.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { gridVolume, RUBBER } from '../bar.js';

export const BAR = gridVolume([12, 3, 3], [0.12, 0.03, 0.03]);

/** Powers of the distance beyond the support, of y and of z, and the axis that each moves along: stretching and bending. */
const FIELDS = [
  [1, 0, 0, 0],
  [1, 1, 0, 0],
  [1, 0, 1, 0],
  [2, 1, 0, 0],
  [2, 0, 1, 0],
  [2, 0, 0, 1],
  [2, 0, 0, 2],
  [3, 0, 0, 1],
  [3, 0, 0, 2],
  [2, 0, 0, 0],
  [1, 1, 0, 1],
  [1, 0, 1, 2],
  [2, 1, 0, 1],
  [2, 0, 1, 2],
];

/** A linear model of the bar, held where x is at most 0.06, with cubature points of its own. */
export function halfHeldBar(): Model {
  const values = matrixOf(BAR.positions.length, FIELDS.length, (row, field) => {
    const [x, y, z] = pointAt(BAR.positions, Math.floor(row / 3));
    const [a, b, c, axis] = FIELDS[field];
    return row % 3 === axis ? 0.003 * Math.max(0, x / 0.06 - 1) ** a * (y / 0.015 - 1) ** b * (z / 0.015 - 1) ** c : 0;
  });
  const support = { boxes: [], balls: [], planes: [{ point: [0.0601, 0, 0], normal: [1, 0, 0] }] };
  const weights = tetrahedronVolumes(BAR);
  return {
    field: { volume: BAR, values, projection: values, center: [0.06, 0.015, 0.015], radius: 0.064, support },
    latentMap: {
      kind: 'linear',
      linear: matrixOf(FIELDS.length, FIELDS.length, (i, j) => Number(i === j)),
      hidden: [],
    },
    frames: [],
    material: RUBBER,
    damping: { mass: 0, stiffness: 0 },
    cubature: { points: tetrahedronCenters(BAR, range(weights.length)), weights },
  };
}
