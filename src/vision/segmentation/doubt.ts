import { isInside, type Pixel, type Rectangle } from '../image.js';
import { covers, type Mask } from '../masks/mask.js';
import { maskArea } from '../masks/regions.js';
import type { OpenCv } from '../opencv.js';
import { hasBite } from './bite.js';
import type { Changes } from './change.js';
import { boundsOfMask } from './rectangles.js';

/** Other pieces with this share of the object's area might have been meant instead, or be parts of it. */
const RIVAL_SHARE = 0.15;
/** Below this share of changing pixels, the mask owes nearly everything to colour. */
const LEAST_CHANGING = 0.05;
/** People draw a box close around the object: it spans at least this share of each side. */
const LEAST_SPAN = 0.6;

/**
 * A clause that says why a mask may be wrong, if anything does.
 * @param rivalArea of the other pieces that the cut found
 */
export async function doubtOf(
  cv: OpenCv,
  mask: Mask,
  rivalArea: number,
  changes: Changes,
  { box, points }: { box?: Rectangle; points: Pixel[] },
): Promise<string | undefined> {
  if (!(await changes.reach(1))) return 'nothing moves';
  if (maskArea(mask) === 0) return 'nothing that moves stands out from its background';
  const { width, height } = mask;
  const [area, bounds] = [maskArea(mask), boundsOfMask(mask)];
  const isMissed = (point: Pixel): boolean => isInside(point, mask) && !covers(mask, point);
  if (rivalArea > RIVAL_SHARE * area) return 'several things move';
  if (points.filter(isMissed).length > points.length / 4) return 'many keypoints are outside it';
  if (box && Math.min(bounds.width / box.width, bounds.height / box.height) < LEAST_SPAN)
    return 'it is much smaller than the box';
  if (Math.min(bounds.x, bounds.y, width - bounds.x - bounds.width, height - bounds.y - bounds.height) === 0)
    return 'it runs off the picture';
  if (!(await changes.reach(LEAST_CHANGING * area, mask))) return 'little of it moves';
  if (hasBite(cv, mask)) return "a round part of it seems to be missing, perhaps one in the background's colour";
  return undefined;
}
