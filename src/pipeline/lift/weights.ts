import type { ElasticBody } from '../../fem/body.js';
import type { DepthPrior } from '../../fields/depth-prior.js';
import type { FrameWeights } from '../../fields/refine.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { clamp, sum } from '../../numerics/statistics.js';
import { add, dot, scale, type Vec3 } from '../../numerics/vec3.js';
import { project, type Camera } from '../../vision/camera.js';
import { framesSeen, type Track } from '../../vision/tracking/track.js';
import type { Ground, RestShape } from '../observe/rest/shape.js';

/** The weight of the training loads' distribution beside the tracks. */
export const LATENT_PRIOR = 1;

/*
 * Stiffnesses are shares of Young's modulus times the object's size, which makes the result independent of the
 * object's size, stiffness and distance.
 */

/** With which a point seen to one pixel holds the surface. */
const TRACK_STIFFNESS = 0.06;
/** Few points are each made stiffer, until they have this much together. Else they could not bend the body. */
const TOTAL_STIFFNESS = 10;
const DRAG = 3e-4;
/**
 * An inflated silhouette is thicker, and so stiffer, than a limp toy, and its elasticity is trusted less. But on a plain
 * toy, whose tracks have no more precision than the second value, nothing else carries the surface between the outlines.
 */
const SILHOUETTE_TRUST = 0.3;
const PLAIN_PRECISION = 120;
/** What lies on a table is mostly too limp to stand. */
const LYING_TRUST = 0.4;
export const DEPTH_STIFFNESS = { standing: 0.5, lying: 0.01, table: 3 };
/** In radians. From higher up, taking motion up the picture for lifting would invent too much depth. */
const STEEPEST = 0.45;

export function metresPerPixelAt(camera: Camera, point: Vec3): number {
  return project(camera, point)[2] / camera.fx;
}

/**
 * @param precision the sum of 1 / deviation^2 over a frame's points
 * @param priorWeight above 1, trusts elasticity more and the tracks less
 */
export function frameWeights(
  precision: number,
  metresPerPixel: number,
  { size, young }: { size: number; young: number },
  priorWeight: number,
): FrameWeights {
  const stiffness = Math.max(TRACK_STIFFNESS, TOTAL_STIFFNESS / precision) / priorWeight;
  return { metresPerPixel, joules: stiffness * young * size * metresPerPixel ** 2, drag: DRAG * young * size };
}

export function liftWeights(
  tracks: Track[],
  { camera, source, ground }: Pick<RestShape, 'camera' | 'source' | 'ground'>,
  { volume, masses, size, material }: ElasticBody,
  priorWeight: number,
): FrameWeights {
  const weights = frameWeights(
    precisionOf(tracks),
    metresPerPixelAt(camera, centroidOf(volume.positions, masses)),
    { size, young: material.young },
    priorWeight * priorTrust(tracks, { source, ground }),
  );
  return ground ? { ...weights, depth: depthPriorOf(ground, camera, material.young * size) } : weights;
}

function priorTrust(tracks: Track[], { source, ground }: Pick<RestShape, 'source' | 'ground'>): number {
  if (source === 'mesh') return 1;
  return clamp(PLAIN_PRECISION / precisionOf(tracks), SILHOUETTE_TRUST, 1) * (ground?.lies ? LYING_TRUST : 1);
}

/** What lies on a table stays on it unless it is lifted. What stands moves up, down and sideways. */
function depthPriorOf({ up, lies }: Ground, { rotation: [, down, forward] }: Camera, unit: number): DepthPrior {
  if (lies) return { direction: up, stiffness: DEPTH_STIFFNESS.lying * unit, below: DEPTH_STIFFNESS.table * unit };
  const pitch = Math.min(STEEPEST, Math.asin(-dot(up, forward)));
  const direction = add(scale(forward, Math.cos(pitch)), scale(down, -Math.sin(pitch)));
  return { direction, stiffness: DEPTH_STIFFNESS.standing * unit };
}

/** The sum of 1 / deviation^2 over the sightings of a frame, on average. */
export function precisionOf(tracks: Track[]): number {
  const precisions = tracks.flatMap(({ sightings }) =>
    sightings.map((sighting) => (sighting ? sighting.deviation ** -2 : 0)),
  );
  return sum(precisions) / framesSeen(tracks).length;
}
