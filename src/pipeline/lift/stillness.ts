import type { PointPotential } from '../../fem/point-potential.js';
import { depthPotential } from '../../fields/depth-prior.js';
import type { FrameWeights } from '../../fields/refine.js';
import { mean } from '../../numerics/statistics.js';
import type { Camera } from '../../vision/camera.js';
import { pixelDistance } from '../../vision/image.js';
import type { Track } from '../../vision/tracking/track.js';

/** How far a point is expected to move in depth: so many pixels, and this many times its root mean square in the picture. */
const DEPTH_DEVIATION = { least: 1, perPixel: 2 };
/** A point that was seen in fewer of the frames may have been lost because it moved. */
const LEAST_SEEN = 0.5;

/**
 * A prior for a fit that holds nothing: what hardly moves in the picture hardly moves in depth. Without it, a body that is
 * stuck to its table tilts and drifts along the view wherever that eases its strain.
 * @param points at rest: one for each track, and then any others. They may be placed later.
 */
export function stillnessPrior(
  tracks: Track[],
  points: Float64Array,
  camera: Camera,
  { joules, metresPerPixel }: FrameWeights,
): PointPotential {
  const precisions = new Float64Array(points.length / 3);
  tracks.forEach(({ sightings }, i) => {
    const seen = sightings.filter((sighting) => sighting !== undefined);
    if (seen.length < LEAST_SEEN * sightings.length) return;
    const motion = Math.sqrt(mean(seen.map((sighting) => pixelDistance(sighting, seen[0]) ** 2)));
    precisions[i] = (DEPTH_DEVIATION.least + DEPTH_DEVIATION.perPixel * motion) ** -2;
  });
  return depthPotential({ direction: camera.rotation[2], stiffness: joules / metresPerPixel ** 2 }, points, precisions);
}
