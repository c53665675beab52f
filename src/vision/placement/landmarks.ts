import { Random } from '../../numerics/random.js';
import { range, sum } from '../../numerics/statistics.js';
import type { Camera } from '../camera.js';
import type { Size } from '../image.js';
import { adjustCamera, angleBetween } from './adjust.js';
import { focalCost, UNKNOWN_LENS, type LensPrior } from './lens-prior.js';
import {
  agreeingPairs,
  deviationOf,
  FEWEST_PAIRS,
  middleOf,
  pairConstraints,
  residualsOf,
  spanOf,
  type Pair,
} from './pairs.js';
import { camerasFromThree } from './three-points.js';

export interface LandmarkFit {
  camera: Camera;
  /** For each pair, how far the landmark appears from its pixel. */
  misses: number[];
  /** The pairs that the camera rests on. The others are taken for mistakes. */
  agreeing: Pair[];
  /** Twice the negative log-likelihood, up to a constant: it compares fits to the same pixels. */
  cost: number;
  /** A clearly different camera that fits about as well, as flat or few landmarks may allow. */
  rival?: Camera;
}

/** With half of the pairs wrong, ten of this many triples are still right. */
const STARTS = 80;
/** The miss at which a pair's weight halves, as shares of the pairs' span: wide at first, as starts lack perspective. */
const TOLERANCES = [0.08, 0.04, 0.02, 0.01];
const STEPS_PER_TOLERANCE = 4;
const FINAL_ROUNDS = 3;
/** Radians between cameras that are not the same answer. */
const DISTINCT_ANGLE = 0.2;
/** A camera whose cost is higher by this is 20 times less likely. */
const RIVAL_COST = 6;

/**
 * The pose and focal length that show the landmarks at their pixels, with square pixels and the principal point at the
 * centre. Wrong pairs are left out. Undefined if there are under four pairs, or they lie in a line.
 *
 * @example
 * const fit = cameraFromLandmarks({ width: 960, height: 540 }, pairs);
 */
export function cameraFromLandmarks(
  size: Size,
  pairs: Pair[],
  lens: LensPrior = UNKNOWN_LENS,
): LandmarkFit | undefined {
  const span = spanOf(pairs);
  if (pairs.length < FEWEST_PAIRS || !(span > 0)) return undefined;
  const random = new Random(1);
  const [best, ...others] = range(STARTS)
    .flatMap(() =>
      camerasFromThree(
        size,
        random
          .permutation(pairs.length)
          .slice(0, 3)
          .map((i) => pairs[i]),
        lens,
      ),
    )
    .map((start) => fitRobustly(start, pairs, span, lens))
    .filter(({ cost }) => Number.isFinite(cost))
    .sort((a, b) => a.cost - b.cost);
  if (!best) return undefined;
  const camera = fitAgreeing(best.camera, pairs, lens);
  const rival = others.find(
    (other) => other.cost < best.cost + RIVAL_COST && angleBetween(other.camera, best.camera) > DISTINCT_ANGLE,
  );
  return {
    camera,
    misses: residualsOf(camera, pairs),
    agreeing: agreeingPairs(camera, pairs),
    cost: best.cost,
    rival: rival && fitAgreeing(rival.camera, pairs, lens),
  };
}

/** Reweighted least squares on Cauchy's loss in the plane, 3 log(1 + (miss / tolerance)^2), as the tolerance narrows. */
function fitRobustly(start: Camera, pairs: Pair[], span: number, lens: LensPrior): { camera: Camera; cost: number } {
  const pivot = middleOf(pairs);
  let camera = start;
  let tolerance = span;
  for (const share of TOLERANCES) {
    tolerance = share * span;
    for (let step = 0; step < STEPS_PER_TOLERANCE; step++) {
      const weights = residualsOf(camera, pairs).map((miss) => 3 / (tolerance ** 2 + miss ** 2));
      camera = adjustCamera(
        camera,
        pivot,
        pairs.flatMap((pair, i) => pairConstraints(pair, weights[i])),
        lens,
      );
    }
  }
  const losses = residualsOf(camera, pairs).map((miss) => 3 * Math.log1p((Math.min(miss, span) / tolerance) ** 2));
  return { camera, cost: sum(losses) + focalCost(camera, lens) };
}

/** Plain least squares on the pairs that agree, which makes better use of them than a robust loss does. */
function fitAgreeing(start: Camera, pairs: Pair[], lens: LensPrior): Camera {
  let camera = start;
  for (let round = 0; round < FINAL_ROUNDS; round++) {
    const agreeing = agreeingPairs(camera, pairs);
    if (agreeing.length < FEWEST_PAIRS) break;
    const weight = deviationOf(camera, agreeing) ** -2;
    const constraints = agreeing.flatMap((pair) => pairConstraints(pair, weight));
    for (let step = 0; step < STEPS_PER_TOLERANCE; step++)
      camera = adjustCamera(camera, middleOf(agreeing), constraints, lens);
  }
  return camera;
}
