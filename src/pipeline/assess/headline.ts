import type { Report } from '../report/report.js';
import { isPoorFit, isPoorPrediction } from './warnings.js';

/** How far a run can be trusted, in a headline and a sentence or two. */
export interface FitSummary {
  tone: 'good' | 'warning' | 'error';
  headline: string;
  detail: string;
}

type Prediction = NonNullable<Report['prediction']>;

/** Reports of version 1, and those of `infer`, have no `prediction` at all. */
type Evidence = Pick<Report, 'pixelError' | 'warnings'> & Partial<Pick<Report, 'prediction'>>;

/** In pixels. Less motion than this is lost in the tracks' own noise, so that any calm simulation would pass. */
const LEAST_MOTION = 2;

export const TOO_STILL = 'The end of the clip moves too little to test a prediction';
export const NOT_PREDICTED = 'Too little is seen at the end of the clip to test a prediction';

export function isTooStill({ standingStill }: Prediction): boolean {
  return standingStill < LEAST_MOTION;
}

export function summarizeFit({ prediction, pixelError: { heldOut, fitted }, warnings }: Evidence): FitSummary {
  const error = heldOut ?? fitted;
  const points = heldOut ? 'points that were kept out of training' : 'the points that it was trained on';
  const replay = error
    ? `${prediction === undefined ? 'It' : 'The replay'} misses ${points} by ${error.mean.toFixed(2)} px on average, where they move by ${error.standingStill.toFixed(1)} px. ` +
      'One view does not show depth, so look at the model from the side too.'
    : 'No points were left to measure it on.';
  const detail = prediction ? `${predictionSentence(prediction)} ${replay}` : replay;
  const doubt = (headline: string): FitSummary => ({ tone: 'warning', headline, detail });

  if (error && isPoorFit(error)) return { tone: 'error', headline: 'The model follows the video poorly', detail };
  if (prediction === null) return doubt(NOT_PREDICTED);
  if (prediction && isPoorPrediction(prediction.error, prediction.standingStill))
    return doubt('The simulation predicts the end of the clip poorly');
  if (prediction && isTooStill(prediction)) return doubt(TOO_STILL);
  if (!heldOut) return doubt('There were too few points to test the model');
  const headline = prediction ? 'The simulation predicts the end of the clip' : 'The model follows the video';
  if (warnings.length === 0) return { tone: 'good', headline, detail };
  return doubt(`${headline}, with ${warnings.length === 1 ? 'one warning' : `${warnings.length} warnings`}`);
}

function predictionSentence({ error, standingStill }: Prediction): string {
  const outcome = error === null ? 'fails before the end' : `misses the end by ${error.toFixed(1)} px`;
  return `Identified from the start of the clip, the simulation ${outcome}, where standing still misses by ${standingStill.toFixed(1)} px.`;
}
