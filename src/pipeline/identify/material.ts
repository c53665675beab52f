import type { ReducedBody } from '../../fem/reduced/body.js';
import { ReducedElasticity } from '../../fem/reduced/elasticity.js';
import type { Model } from '../../fields/model.js';
import { symmetricEigen, whitening } from '../../numerics/decompositions.js';
import { multiply, times, transpose, transposedMultiply, transposedTimes, type Matrix } from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/statistics.js';
import { vibrationPatterns, type FreeVibration } from '../observe/free-vibration.js';

export interface FittedMaterial extends Pick<Model, 'material' | 'damping'> {
  /** What was measured; null if the clip shows no free vibration, and the defaults stand. */
  vibration: { hertz: number; dampingRatio: number; frames: [number, number] } | null;
}

/** Of the lowest mode, when none is measured: a toy that swings a few times. */
const USUAL_DAMPING_RATIO = 0.05;
/** Squared frequencies below this share of the highest belong to rigid motions. */
const RIGID_SHARE = 1e-9;

/**
 * Scales Young's modulus so that the model's mode most like the filmed vibration has its frequency, and sets the
 * stiffness damping so that it dies down as fast. Only the modulus over the density is measured.
 */
export function fitMaterial(
  body: ReducedBody,
  frames: Model['frames'],
  ringing: FreeVibration | undefined,
): FittedMaterial {
  const { space, material } = body;
  const J = space.jacobian(new Float64Array(space.latentSize));
  const inLatent = (A: Matrix): Matrix => multiply(multiply(J, A), transpose(J));
  const massNormal = whitening(inLatent(body.metric), 1e-12);
  const stiffness = inLatent(
    new ReducedElasticity(body.cubature, material).stiffnessAt(new Float64Array(space.basisSize)),
  );
  const { values, vectors } = symmetricEigen(transposedMultiply(massNormal, multiply(stiffness, massNormal)));
  const modes = range(values.length).filter((mode) => values[mode] > RIGID_SHARE * values[0]);
  const frequencyOf = (mode: number): number => Math.sqrt(values[mode] / sum(body.masses));
  if (!ringing) {
    return {
      material,
      damping: { mass: 0, stiffness: (2 * USUAL_DAMPING_RATIO) / frequencyOf(modes[modes.length - 1]) },
      vibration: null,
    };
  }

  const window = frames.slice(ringing.start, ringing.end);
  const patterns = vibrationPatterns(
    ringing,
    window.map(({ time }) => time),
    window.map(({ latent }) => space.decode(latent)),
  );
  const shares = patterns.map((z) => transposedTimes(multiply(massNormal, vectors), times(J, times(body.metric, z))));
  const overlap = (mode: number): number => Math.hypot(...shares.map((share) => share[mode]));
  const mode = modes.reduce((best, other) => (overlap(other) > overlap(best) ? other : best));
  const undamped = Math.hypot(ringing.frequency, ringing.decay);
  const dampingRatio = ringing.decay / undamped;
  return {
    material: { ...material, young: material.young * (undamped / frequencyOf(mode)) ** 2 },
    damping: { mass: 0, stiffness: (2 * dampingRatio) / undamped },
    vibration: {
      hertz: ringing.frequency / (2 * Math.PI),
      dampingRatio,
      frames: [window[0].frame, window[window.length - 1].frame],
    },
  };
}
