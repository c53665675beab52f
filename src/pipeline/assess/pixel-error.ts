import { resample, type Model } from '../../fields/model.js';
import { pixelErrors } from '../../fields/reprojection.js';
import type { View } from '../../fields/view.js';
import { positionsAt } from '../../geometry/motion.js';
import { mean, median, quantile } from '../../numerics/statistics.js';
import type { Clip } from '../observe/clip.js';

/** Where material points were seen: the views that a model was fitted to, and those kept out. */
export interface Sightings {
  points: Float64Array;
  /** `index` is the frame's place among the model's. */
  frames: { index: number; view: View; heldOutView: View }[];
}

/** Distances between where points were seen and where the model puts them, in the video's pixels. */
export interface PixelError {
  observations: number;
  mean: number;
  median: number;
  percentile95: number;
  /** The mean for an object that does not move, to compare with. */
  standingStill: number;
}

/** Null where there were no such points. */
export interface PixelErrors {
  heldOut: PixelError | null;
  fitted: PixelError | null;
}

export function pixelErrorsOf(model: Model, { points, frames }: Sightings, { video, size }: Clip): PixelErrors {
  const motion = resample(model, points);
  const scale = video.width / size.width;
  const errorOf = (part: 'view' | 'heldOutView'): PixelError | null => {
    const errors = frames.flatMap((frame) => pixelErrors(frame[part], positionsAt(motion, frame.index)));
    if (errors.length === 0) return null;
    return {
      observations: errors.length,
      mean: scale * mean(errors),
      median: scale * median(errors),
      percentile95: scale * quantile(errors, 0.95),
      standingStill: scale * mean(frames.flatMap((frame) => pixelErrors(frame[part], points))),
    };
  };
  return { heldOut: errorOf('heldOutView'), fitted: errorOf('view') };
}
