import type { ElasticBody } from '../../fem/body.js';
import type { FrameWeights } from '../../fields/refine.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { sum } from '../../numerics/statistics.js';
import type { Vec3 } from '../../numerics/vec3.js';
import { project, type Camera } from '../../vision/camera.js';
import { framesSeen, type Track } from '../../vision/tracking/track.js';
import type { RestShape } from '../observe/rest/shape.js';

/*
 * Stiffnesses are shares of Young's modulus times the object's size, which makes the result independent of the
 * object's size, stiffness and distance.
 */

/** With which a point seen to one pixel holds the surface. */
const TRACK_STIFFNESS = 0.06;
/** Few points are each made stiffer, until they have this much together. Else they could not bend the body. */
const TOTAL_STIFFNESS = 10;
const DRAG = 3e-4;
/** An inflated silhouette is thicker, and so stiffer, than a limp toy, and its elasticity is trusted less. */
const PRIOR_TRUST = { mesh: 1, silhouette: 0.3 };

export interface Subject {
  center: Vec3;
  size: number;
  young: number;
}

/** @param priorWeight above 1, trusts elasticity more and the tracks less */
export function frameWeights(
  tracks: Track[],
  camera: Camera,
  { center, size, young }: Subject,
  priorWeight: number,
): FrameWeights {
  const metresPerPixel = project(camera, center)[2] / camera.fx;
  const precisions = tracks.flatMap(({ sightings }) =>
    sightings.map((sighting) => (sighting ? sighting.deviation ** -2 : 0)),
  );
  const stiffness =
    Math.max(TRACK_STIFFNESS, (TOTAL_STIFFNESS * framesSeen(tracks).length) / sum(precisions)) / priorWeight;
  return { metresPerPixel, joules: stiffness * young * size * metresPerPixel ** 2, drag: DRAG * young * size };
}

export function liftWeights(
  tracks: Track[],
  { camera, source }: Pick<RestShape, 'camera' | 'source'>,
  { volume, masses, size, material }: ElasticBody,
  priorWeight: number,
): FrameWeights {
  const subject = { center: centroidOf(volume.positions, masses), size, young: material.young };
  return frameWeights(tracks, camera, subject, priorWeight * PRIOR_TRUST[source]);
}
