import { boundsOf, centerOf, diagonalOf, type Surface } from '../../geometry/mesh.js';
import { range } from '../../numerics/statistics.js';
import { add, cross, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import { lookAt, unproject, type Camera } from '../camera.js';
import type { Mask } from '../masks/mask.js';
import { rasterize, silhouette } from '../render/rasterize.js';
import { angleBetween, cameraShowing, turned } from './adjust.js';
import { expectedFocalLength, type LensPrior } from './lens-prior.js';
import { matchingTurns, signatureOf } from './signature.js';

/** About 10 degrees apart. */
const DIRECTIONS = 400;
const THUMBNAIL = { width: 64, height: 64 };
/** About the diagonal of an object's bounds, in radii of its silhouette. It sets only the strength of perspective. */
const DIAGONAL_IN_RADII = 4.5;
/** Radians between starts that would not end at the same fit. */
const DISTINCT_ANGLE = 0.35;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Up to `count` rough cameras of clearly different orientation in which the mesh looks most like the mask, best first. */
export function likelyCameras(surface: Surface, mask: Mask, count: number, lens: LensPrior): Camera[] {
  const target = signatureOf(mask);
  const bounds = boundsOf(surface.positions);
  const [center, diagonal] = [centerOf(bounds), diagonalOf(bounds)];
  const focalLength = expectedFocalLength(lens, mask);
  const distance = diagonal * Math.max(1, focalLength / (DIAGONAL_IN_RADII * target.radius));
  const thumbnailScale = THUMBNAIL.width / diagonal;
  // The thumbnails look straight at the mesh, but the camera sees it along the ray through the mask.
  const ray = normalize([target.centroid.x - mask.width / 2, target.centroid.y - mask.height / 2, focalLength]);
  const ontoRay = scale(normalize(cross([0, 0, 1], ray)), Math.acos(ray[2]));

  const matches = range(DIRECTIONS).flatMap((i) => {
    const view = lookAt(THUMBNAIL, thumbnailScale * distance, add(center, scale(spiralDirection(i), distance)), center);
    const seen = signatureOf(silhouette(rasterize(view, surface.positions, surface.triangles)));
    if (!(seen.radius > 0)) return [];
    const pivot = unproject(view, seen.centroid.x, seen.centroid.y, distance);
    const magnification = (thumbnailScale * target.radius) / seen.radius;
    return matchingTurns(seen, target).map(({ angle, overlap }) => {
      const rotation = turned(turned(view.rotation, [0, 0, angle]), ontoRay);
      return { overlap, camera: cameraShowing(mask, focalLength, rotation, pivot, target.centroid, magnification) };
    });
  });
  return distinctCameras(
    matches.sort((a, b) => b.overlap - a.overlap),
    count,
  ).map(({ camera }) => camera);
}

/** The first `count` of the fits whose orientations are not near that of an earlier one. */
export function distinctCameras<Fit extends { camera: Camera }>(fits: Fit[], count: number): Fit[] {
  const kept: Fit[] = [];
  for (const fit of fits) {
    if (kept.length < count && kept.every(({ camera }) => angleBetween(camera, fit.camera) > DISTINCT_ANGLE))
      kept.push(fit);
  }
  return kept;
}

/** Fibonacci's spiral covers the sphere evenly, and misses the poles, where `lookAt` has no up. */
function spiralDirection(index: number): Vec3 {
  const y = 1 - (2 * index + 1) / DIRECTIONS;
  const radius = Math.sqrt(1 - y * y);
  return [radius * Math.cos(index * GOLDEN_ANGLE), y, radius * Math.sin(index * GOLDEN_ANGLE)];
}
