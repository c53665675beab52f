import { isTooStill, NOT_PREDICTED, TOO_STILL } from '../../assess/headline.js';
import { isPoorFit, isPoorPrediction } from '../../assess/warnings.js';
import type { Report } from '../report.js';

/** One of the three figures that a run is judged by, in words. */
export interface Score {
  name: 'Prediction' | 'Replay' | 'Reduction';
  value: string;
  /** What the value is to be compared with. */
  baseline?: string;
  meaning: string;
  /** Absent unless the value is a reason for doubt. */
  tone?: 'warning' | 'error';
}

export interface Measures extends Pick<Report, 'prediction' | 'pixelError'> {
  video: Pick<Report['video'], 'firstFrame' | 'frameCount'>;
  twin: Pick<Report['twin'], 'pokes'> & { error: number | null };
}

const UNTESTED = 'not tested';

/** The strictest test comes first. Each answers another question, so they are never merged into one. */
export function scoresOf(measures: Measures): Score[] {
  return [predictionScore(measures), replayScore(measures), reductionScore(measures)];
}

function predictionScore({ prediction, video }: Measures): Score {
  const name = 'Prediction';
  if (!prediction) return { name, value: UNTESTED, meaning: `${NOT_PREDICTED}.`, tone: 'warning' };
  const { startFrame, error, standingStill } = prediction;
  const known = Math.round((100 * (startFrame + 1 - video.firstFrame)) / video.frameCount);
  return {
    name,
    value: error === null ? 'failed' : `${error.toFixed(1)} px`,
    baseline: `standing still: ${standingStill.toFixed(1)} px`,
    meaning: isTooStill(prediction)
      ? `${TOO_STILL}.`
      : `Identified from the first ${known}% of the clip, how far the simulation is from the last ${100 - known}%, given only how the contacts move.`,
    tone: isTooStill(prediction) || isPoorPrediction(error, standingStill) ? 'warning' : undefined,
  };
}

function replayScore({ pixelError: { heldOut } }: Measures): Score {
  const name = 'Replay';
  if (!heldOut)
    return {
      name,
      value: UNTESTED,
      meaning: 'There were too few points to keep any out of training.',
      tone: 'warning',
    };
  return {
    name,
    value: `${heldOut.mean.toFixed(2)} px`,
    baseline: `standing still: ${heldOut.standingStill.toFixed(1)} px`,
    meaning: 'How far the model, fitted to each frame, is from points kept out of training.',
    tone: isPoorFit(heldOut) ? 'error' : undefined,
  };
}

function reductionScore({ twin: { error, pokes } }: Measures): Score {
  const name = 'Reduction';
  if (pokes === 0) return { name, value: UNTESTED, meaning: 'No pokes were compared with our own full FEM.' };
  const meaning = `Against our own full FEM, under ${pokes} new pokes. It says nothing about the real object.`;
  if (error === null || !Number.isFinite(error)) return { name, value: 'failed', meaning, tone: 'warning' };
  return { name, value: `${(100 * error).toFixed(1)}%`, meaning };
}
