import type { ReducedBody } from '../../fem/reduced/body.js';
import type { ReducedState } from '../../fem/reduced/space.js';
import { FrameEncoder } from '../../fields/refine.js';
import type { View } from '../../fields/view.js';
import { IDENTITY_POSE } from '../../geometry/pose.js';
import { isFree } from '../../geometry/support.js';
import type { Camera } from '../../vision/camera.js';
import type { Track } from '../../vision/tracking/track.js';
import type { Known } from '../observe/new-frames.js';
import type { Progress } from '../reporter.js';
import { FEWEST_SIGHTINGS } from './coarse-fit.js';
import { frameWeights, LATENT_PRIOR, metresPerPixelAt, precisionOf } from './weights.js';

export function frameEncoderOf({ body }: Known, camera: Camera, tracks: Track[], points: Float64Array): FrameEncoder {
  return encoderOfPoints(body, points, precisionOf(tracks), metresPerPixelAt(camera, body.space.center));
}

/** @param precision the sum of 1 / deviation^2 over a frame's points */
export function encoderOfPoints(
  body: ReducedBody,
  points: Float64Array,
  precision: number,
  metresPerPixel: number,
): FrameEncoder {
  const subject = { size: 2 * body.space.radius, young: body.material.young };
  return new FrameEncoder(body, points, frameWeights(precision, metresPerPixel, subject, 1), LATENT_PRIOR);
}

/**
 * Each view's state. A view with too few points to say anything keeps the one before.
 * @param steps one does not find a free body's pose, or mend what an encoder of version 1 gives: those are refined in full
 */
export function encodeViews(
  { model, body: { space } }: Known,
  encoder: FrameEncoder,
  views: View[],
  steps: 'one' | 'all',
  progress: Progress,
): ReducedState[] {
  let state: ReducedState = { latent: new Float64Array(space.latentSize), pose: IDENTITY_POSE };
  const oneWillDo = steps === 'one' && model.encoder.features && !isFree(space.support);
  return views.map((view, i) => {
    if (view.observations.length >= FEWEST_SIGHTINGS) {
      const pose = isFree(space.support) ? encoder.placeRigidly(view, state.pose) : state.pose;
      const encoded = encoder.encode(model.encoder, view, pose);
      state = oneWillDo ? encoder.stepFrom(encoded, view) : encoder.refine(view, [encoded, state]);
    }
    progress((i + 1) / views.length);
    return state;
  });
}
