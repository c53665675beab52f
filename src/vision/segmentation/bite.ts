import { range } from '../../numerics/statistics.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions, maskArea } from '../masks/regions.js';
import type { OpenCv } from '../opencv.js';
import { distancesFrom } from '../planes.js';
import { boundsOfMask, cropped, enlarge } from './rectangles.js';

/** The radii that are tried for a bite's mouth, as shares of the square root of the mask's area. */
const MOUTHS = range(20).map((step) => 0.1 * 1.06 ** step);
/** A bite is this many times as wide within as at its mouth. */
const UNDERCUT = 1.1;

/**
 * Whether the outline has a bay with room for a disc that could not get in. A gap between limbs widens outward, so such a
 * bay is more likely a round part in the background's colour, such as a white muzzle on a white table.
 */
export function hasBite(cv: OpenCv, whole: Mask): boolean {
  const mask = cropped(whole, enlarge(boundsOfMask(whole), 0.05, whole));
  const room = distancesFrom(cv, mask).data;
  /** 1 where a disc of this radius fits, but cannot come from outside. */
  const shutIn = (radius: number): Uint8Array =>
    enclosed({ ...mask, data: mask.data.map((_, pixel) => Number(room[pixel] > radius)) });
  const holes = shutIn(0);
  const size = Math.sqrt(maskArea(mask));
  return MOUTHS.some((share) =>
    shutIn(share * size).some((is, pixel) => is && !holes[pixel] && room[pixel] > UNDERCUT * share * size),
  );
}

/** The regions that do not reach the picture's edge. */
function enclosed(mask: Mask): Uint8Array {
  const { width, height, data } = mask;
  const { labels } = connectedRegions(mask);
  const edge = [
    ...range(width).flatMap((x) => [x, (height - 1) * width + x]),
    ...range(height).flatMap((y) => [y * width, (y + 1) * width - 1]),
  ];
  const open = new Set(edge.map((pixel) => labels[pixel]));
  return data.map((is, pixel) => Number(is && !open.has(labels[pixel])));
}
