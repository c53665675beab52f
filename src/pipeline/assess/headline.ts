import type { Report } from '../report/report.js';
import { isPoorFit } from './warnings.js';

/** How far a run can be trusted, in a headline and a sentence. */
export interface FitSummary {
  tone: 'good' | 'warning' | 'error';
  headline: string;
  detail: string;
}

export function summarizeFit({
  pixelError: { heldOut, fitted },
  warnings,
}: Pick<Report, 'pixelError' | 'warnings'>): FitSummary {
  const error = heldOut ?? fitted;
  const points = heldOut ? 'points that were kept out of training' : 'the points that it was trained on';
  const detail = error
    ? `It misses ${points} by ${error.mean.toFixed(2)} px on average, where they move by ${error.standingStill.toFixed(1)} px. ` +
      'One view does not show depth, so look at the model from the side too.'
    : 'No points were left to measure it on.';
  if (error && isPoorFit(error)) return { tone: 'error', headline: 'The model follows the video poorly', detail };
  if (!heldOut) return { tone: 'warning', headline: 'There were too few points to test the model', detail };
  if (warnings.length === 0) return { tone: 'good', headline: 'The model follows the video', detail };
  const count = warnings.length === 1 ? 'one warning' : `${warnings.length} warnings`;
  return { tone: 'warning', headline: `The model follows the video, with ${count}`, detail };
}
