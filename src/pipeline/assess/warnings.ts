import { resample } from '../../fields/model.js';
import { positionsAt } from '../../geometry/motion.js';
import { median, range, spread } from '../../numerics/statistics.js';
import { dot, pointAt } from '../../numerics/vec3.js';
import { difference, innerProduct } from '../../numerics/vector.js';
import type { Clip } from '../observe/clip.js';
import type { Reconstruction } from '../reconstruct.js';
import { pixelErrorsOf, type PixelError } from './pixel-error.js';

/** With fewer points than this in a usual frame, depth is mostly a guess. */
const FEW_POINTS = 30;
/** A fit is poor if it misses by more than this share of the motion, and by more than the tracks' own noise in pixels. */
const POOR_SHARE = 0.25;
const POOR_PIXELS = 2;
/** Of the squared motion; a third would be an even share. */
const MOST_IN_DEPTH = 0.6;
/** Of the error of standing still. */
const POOR_PREDICTION = 0.5;
const POOR_REDUCTION = 0.25;

/** The reasons to doubt a result, each with what to do about it. */
export function warningsAbout(reconstruction: Reconstruction, clip: Clip, filmedOnly: boolean): string[] {
  const { lift, model, reduction, prediction } = reconstruction;
  const warnings: string[] = [];
  const scale = clip.video.width / clip.size.width;
  if (prediction && isPoorPrediction(scale * prediction.error, scale * prediction.standingStill)) {
    const outcome =
      prediction.error < Infinity
        ? `misses its end by ${(scale * prediction.error).toFixed(1)} px`
        : 'cannot simulate its end';
    warnings.push(
      `The twin predicts poorly: identified from the start of the clip, it ${outcome}, where standing still misses by ${(scale * prediction.standingStill).toFixed(1)}. ` +
        'Check the support and the contacts in report.html. Give --hold and --mesh if you can, and let the object swing freely early in the clip.',
    );
  }
  const points = median(lift.frames.map(({ view }) => view.observations.length));
  if (points < FEW_POINTS) {
    warnings.push(
      `Only about ${Math.round(points)} points are seen in a frame, so depth is uncertain. Film closer, in even light, with texture or stickers on the object.`,
    );
  }
  const { heldOut, fitted } = pixelErrorsOf(model, lift, clip);
  const error = heldOut ?? fitted;
  if (error && isPoorFit(error)) {
    warnings.push(
      `The fit is poor: it misses by ${error.mean.toFixed(1)} px, where the points move by ${error.standingStill.toFixed(1)}. ` +
        'Check mask.png and overlay.mp4. Slower motion, a shorter exposure and a few keypoints all help.',
    );
  }
  if (depthShare(reconstruction) > MOST_IN_DEPTH) {
    warnings.push(
      'The motion is mostly toward or away from the camera, where it is least certain. Film from the side, so that the object moves across the picture.',
    );
  }
  if (!filmedOnly && !(reduction.error <= POOR_REDUCTION)) {
    warnings.push(
      `Simulated, the model is ${Math.round(100 * reduction.error)}% off full FEM under new pokes. Thin parts or a small support are the usual causes; more volumeVertices, fieldSteps or pokes may help.`,
    );
  }
  return warnings;
}

export function isPoorPrediction(error: number | null, standingStill: number): boolean {
  return error === null || !(error <= Math.max(POOR_PIXELS, POOR_PREDICTION * standingStill));
}

export function isPoorFit({ mean, standingStill }: PixelError): boolean {
  return mean > Math.max(POOR_PIXELS, POOR_SHARE * standingStill);
}

function depthShare({ model, solid, rest }: Reconstruction): number {
  const motion = resample(model, solid.volume.positions);
  let [inDepth, total] = [0, 0];
  for (const frame of spread(range(motion.frames.length), 40)) {
    const u = difference(positionsAt(motion, frame), motion.rest);
    total += innerProduct(u, u);
    for (let vertex = 0; vertex < u.length / 3; vertex++)
      inDepth += dot(pointAt(u, vertex), rest.camera.rotation[2]) ** 2;
  }
  return inDepth / total;
}
