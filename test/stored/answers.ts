import { encode } from '../../src/fields/encoder.js';
import { positionsAt, resample, type Model } from '../../src/index.js';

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
