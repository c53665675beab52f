import { measureMix, normalEquations } from '../../fields/measurements.js';
import { fromRows, times } from '../../numerics/matrix.js';
import { clamp, leastBy, range } from '../../numerics/statistics.js';
import { add, distance, normalize, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { innerProduct } from '../../numerics/vector.js';
import { POISSON_RANGE } from './defaults.js';
import type { ExplainedMotion, Explainer, Explanation } from './explanation.js';
import type { Footage } from './footage.js';
import type { SupportKind } from './physics.js';
import { PlaneMoves } from './plane-moves.js';
import { LEAST_GRIP } from './proposals.js';
import { directionOf, ofField, ofFrequency, ofPlane, ofPoisson, ofTouch, type Sensitivity } from './sensitivities.js';
import { smooth } from './smoother.js';

/** Which parameters are fitted. The touches' places and directions always are. */
export interface Freedom {
  frequency: boolean;
  field: boolean;
  poisson: boolean;
  /** A stand's plane may rise or sink, and a clamp's may tilt too. */
  support: SupportKind;
  /** The touches are drawn away from this direction. */
  unseen?: Vec3;
}

/** Errors last for about this many frames, so the evidence counts that much less beside what is believed beforehand. */
const CORRELATED_FRAMES = 10;

export interface Improved {
  explanation: Explanation;
  /** The standard deviations that remain. */
  deviations: { stiffening: number; damping: number; field: number[]; poisson: number };
}

/**
 * One Gauss-Newton step on the material and the touches, with the motion free to follow.
 * @param fit what `explainer` last gave, for this explanation
 * @param surface the points that a touch may move to
 */
export function improve(
  explainer: Explainer,
  explanation: Explanation,
  fit: ExplainedMotion,
  footage: Footage,
  freedom: Freedom,
  surface: Float64Array,
): Improved {
  const [plane] = explanation.support.planes ?? [];
  const { elastic } = explainer.body;
  const moves =
    plane && ['stand', 'clamp'].includes(freedom.support)
      ? new PlaneMoves(elastic, plane, freedom.support === 'clamp' ? LEAST_GRIP * elastic.size : 0)
      : undefined;
  const groups = {
    frequency: freedom.frequency ? ofFrequency(fit) : [],
    field: freedom.field ? ofField(explainer, explanation.material, fit) : [],
    poisson: freedom.poisson ? [ofPoisson(explainer, explanation.material, fit)] : [],
    touches: explanation.touches.flatMap((touch, c) => ofTouch(explainer, touch, fit, c, freedom.unseen)),
    // This one comes last, as it leaves the body in another support.
    plane: moves ? ofPlane(explainer, moves, fit, freedom.support === 'stand') : [],
  };
  const all = Object.values(groups).flat();
  if (all.length === 0)
    return { explanation, deviations: { stiffening: Infinity, damping: Infinity, field: [], poisson: Infinity } };
  const equations = footage.measurements.map((frame, t) => {
    const more = all.map(({ outside, amounts }) =>
      outside ? measureMix(frame, outside, amounts[t]) : new Float64Array(frame.targets.length),
    );
    return normalEquations(frame, footage.weights[t], fit.shapes, footage.offsets[t], more);
  });
  const { changes, deviations } = smooth(fit.oscillators, equations, fit.precisions, {
    slopes: footage.times.map((_, t) => fromRows(all.map(({ needed, amounts }) => times(needed, amounts[t])))),
    priors: all.map(({ toward, deviation }) => ({ toward, precision: CORRELATED_FRAMES / deviation ** 2 })),
  });
  // A step is trusted no further than the prior's own deviation.
  const stepsOf = (group: Sensitivity[]): number[] =>
    group.map((one) => clamp(changes[all.indexOf(one)], -one.deviation, one.deviation));
  const deviationsOf = (group: Sensitivity[]): number[] =>
    group.map((one) => deviations[all.indexOf(one)] * Math.sqrt(CORRELATED_FRAMES));

  const { material, stiffening, damping, touches } = explanation;
  const [stiffer = 0, damper = 0] = stepsOf(groups.frequency);
  const [logSteps, [poissonStep = 0], touchSteps] = [groups.field, groups.poisson, groups.touches].map(stepsOf);
  const variation = material.variation && {
    ...material.variation,
    logs: material.variation.logs.map((log, j) => log + (logSteps[j] ?? 0)),
  };
  return {
    explanation: {
      ...explanation,
      material:
        freedom.field || freedom.poisson
          ? {
              ...material,
              variation,
              poisson: freedom.poisson ? clamp(material.poisson + poissonStep, ...POISSON_RANGE) : material.poisson,
            }
          : material,
      support: moves?.moved([...stepsOf(groups.plane), 0, 0]) ?? explanation.support,
      stiffening:
        stiffening *
        Math.exp(
          stiffer -
            innerProduct(
              stepsOf(all),
              all.map(({ overall = 0 }) => overall),
            ),
        ),
      damping: damping * Math.exp(damper),
      touches: touches.map((touch, c) => ({
        ...touch,
        at: nearestOf(surface, add(touch.at, scale(pointAt(touchSteps, 2 * c), elastic.size))),
        direction: normalize(add(directionOf(touch, fit.pushes[c]), pointAt(touchSteps, 2 * c + 1))),
      })),
    },
    deviations: {
      stiffening: deviationsOf(groups.frequency)[0] ?? Infinity,
      damping: deviationsOf(groups.frequency)[1] ?? Infinity,
      field: deviationsOf(groups.field),
      poisson: deviationsOf(groups.poisson)[0] ?? Infinity,
    },
  };
}

function nearestOf(points: Float64Array, place: Vec3): Vec3 {
  return pointAt(
    points,
    leastBy(range(points.length / 3), (i) => distance(pointAt(points, i), place)),
  );
}
