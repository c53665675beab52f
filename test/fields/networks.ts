import { createField } from '../../src/fields/basis-field.js';
import { createEncoder } from '../../src/fields/encoder.js';
import { createLatentMap, type LatentKind, type LatentMap } from '../../src/fields/latent-map.js';
import { ACTIVATIONS } from '../../src/fields/layers.js';
import type { Model } from '../../src/fields/model.js';
import type { View } from '../../src/fields/view.js';
import { rotationAbout } from '../../src/geometry/pose.js';
import { transposedTimes, type Matrix } from '../../src/numerics/matrix.js';
import type { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/statistics.js';
import { pointAt } from '../../src/numerics/vec3.js';
import { addScaled } from '../../src/numerics/vector.js';
import { lookAt, project, projectionMatrix } from '../../src/vision/camera.js';
import { randomMatrix } from '../checks.js';
import { randomPoint } from '../geometry/solids.js';

export const LATENT_SIZE = 3;
export const BASIS_SIZE = 7;
export const CAMERA = lookAt({ width: 640, height: 480 }, 600, [1, 2, 6], [0, 0, 0]);

/** A model of the cube from -1 to 1, held below y = -0.8, with every weight at random. */
export function randomModel(random: Random, kind: LatentKind = 'odd-dc'): Model {
  const fill = (matrix: Matrix | undefined, low: number, high: number) =>
    matrix?.data.forEach((_, i) => (matrix.data[i] = random.uniform(low, high)));
  const support = { boxes: [{ min: [-2, -2, -2], max: [2, -0.8, 2] }], balls: [] };
  const field = createField(Float64Array.of(-1, -1, -1, 1, 1, 1), 0.1, support, [10, 9], BASIS_SIZE, random);
  const latentMap = createLatentMap(kind, LATENT_SIZE, BASIS_SIZE, [6, 5], random);
  const encoder = createEncoder(
    randomMatrix(random, BASIS_SIZE, BASIS_SIZE),
    randomMatrix(random, BASIS_SIZE, LATENT_SIZE),
    [8, 8],
    random,
  );
  for (const matrix of [field.output.weights, field.output.bias]) fill(matrix, -0.03, 0.03);
  for (const matrix of [latentMap.even, encoder.output]) fill(matrix, -0.3, 0.3);
  fill(latentMap.output, 0, 0.4);
  const frames = range(4).map((i) => ({
    frame: 10 + i,
    time: (10 + i) / 30,
    latent: random.normals(LATENT_SIZE),
    pose: { rotation: rotationAbout(randomPoint(random)), translation: randomPoint(random) },
  }));
  return {
    field,
    latentMap,
    encoder,
    frames,
    material: { young: 2e4, poisson: 0.4, density: 900 },
    damping: { mass: 0, stiffness: 0.002 },
  };
}

/** g(q) = q linear / 2 + h(q) output, the convex primitive of the odd kinds. */
export function convexPrimitive({ linear, hidden, output }: LatentMap, q: Float64Array): Float64Array {
  let h: Float64Array = new Float64Array(0);
  for (const { weights, bias, carry } of hidden) {
    const sums = addScaled(transposedTimes(weights, q), 1, bias.data);
    h = (carry ? addScaled(sums, 1, transposedTimes(carry, h)) : sums).map(ACTIVATIONS.softplus);
  }
  const g = transposedTimes(linear, q).map((x) => x / 2);
  return output ? addScaled(g, 1, transposedTimes(output, h)) : g;
}

export function randomPoints(random: Random, count: number) {
  return Float64Array.from(range(3 * count), () => random.uniform(-1, 1));
}

/** The points as `CAMERA` sees them. */
export function viewOf(positions: Float64Array, deviation = 1): View {
  const observations = range(positions.length / 3).map((point) => {
    const [x, y] = project(CAMERA, pointAt(positions, point));
    return { point, x, y, deviation };
  });
  return { projection: projectionMatrix(CAMERA), observations };
}
