import type { Findings } from '../../../src/pipeline/report/page/physics-facts.js';
import type { Measures } from '../../../src/pipeline/report/page/scores.js';

const error = { observations: 9, mean: 0.5, median: 0.4, percentile95: 1, standingStill: 17 };

/** The parts of a report that are told in words. */
export const FINDINGS: Findings & Measures = {
  video: { firstFrame: 10, frameCount: 120 },
  prediction: { startFrame: 93, error: 2.24, standingStill: 21 },
  pixelError: { heldOut: error, fitted: error },
  twin: {
    error: 0.123,
    pokes: 8,
    material: { young: 9800, poisson: 0.4, density: 1000 },
    damping: { mass: 0, stiffness: 0.0074 },
    vibration: null,
    note: 'A note.',
  },
  physics: {
    support: 'stand',
    contacts: [
      { from: 0.2, until: 0.9, newtons: [0, 0.1, 0] },
      { from: 1, until: 1.75, newtons: [0.3, 0, -0.4] },
    ],
    youngRange: [6000, 7800],
    settled: { stiffness: true, damping: true, variation: false, poisson: false },
  },
};
