import { encode, fittedFeatures } from '../../src/fields/encoder.js';
import { exactView } from '../../src/fields/view.js';
import type { SurfaceTexture } from '../../src/geometry/mesh.js';
import { evaluateBasis, positionsAt, resample, type Model } from '../../src/index.js';
import { reshape } from '../../src/numerics/matrix.js';
import { mean, range, sum } from '../../src/numerics/statistics.js';

/** The duck's head, chest and tail. */
const POINTS = Float64Array.of(0.02, 0.08, 0, 0.03, 0.03, 0.005, -0.04, 0.045, 0);

/** Numbers that depend on every network of a model, to be compared with those of the release that stored it. */
export function answersOf(model: Model) {
  const motion = resample(model, POINTS);
  const features = new Float64Array(model.latentMap.linear.columns).map((_, i) => 1e-5 * Math.cos(i));
  return {
    displacements: [3, 9].flatMap((frame) => [...positionsAt(motion, frame)].map((x, i) => x - POINTS[i])),
    code: [...encode(model.encoder, features)],
    times: model.frames.map(({ time }) => time),
    material: model.material,
    damping: model.damping,
  };
}

/** How far every hundredth coordinate has moved in two frames of a simulation. */
export function movesOf(frames: Float64Array[]) {
  return [6, 12].flatMap((frame) => [...frames[frame]].map((x, i) => x - frames[0][i]).filter((_, i) => i % 100 === 0));
}

/** The code that an encoder of fitted features gives for a frame of the replay, as a fixed camera sees some points. */
export function encodedReplay(model: Model, points: Float64Array) {
  const projection = reshape(Float64Array.of(500, 0, 0, 0, 0, 500, 0, 0, 0, 0, 1, 0.4), 4);
  const view = exactView(projection, positionsAt(resample(model, points), 9), range(points.length / 3));
  return [...encode(model.encoder, fittedFeatures(evaluateBasis(model, points), points, view))];
}

export function textureAnswers({ pixels: { width, height, data }, covered, uvs }: SurfaceTexture) {
  const color = range(3).map((channel) => mean(data.filter((_, i) => i % 3 === channel)));
  return { width, height, color, covered: sum(covered), uvs: [...uvs.filter((_, i) => i % 50 === 0)] };
}
