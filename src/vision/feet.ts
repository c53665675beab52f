import { range } from '../numerics/statistics.js';
import { pixelDistance, type GrayImage, type Pixel } from './image.js';
import { covers, type Mask } from './masks/mask.js';
import { traceOutline } from './masks/outline.js';
import { widened } from './masks/regions.js';
import { boundsOfMask } from './segmentation/rectangles.js';
import { Patch } from './tracking/patch.js';
import { unwarped } from './tracking/warp.js';

/** As shares of the silhouette's diagonal: the stretch of outline on each side of a tip, and how far it rises there. */
const TIP = { reach: 0.12, rise: 0.015 };
/** In pixels: the background that a tip's patch takes in, so that its outline counts, and how far a still one may seem to move. */
const [RIM, STILL] = [2, 1.5];
const SAME_LOOK = 0.8;
/** A finger or a shadow may hide a foot in the other frames. */
const STILL_SHARE = 0.7;

/** The places where a silhouette reaches down: feet, but also a chin or a drooping tail. */
export function lowTips(mask: Mask): Pixel[] {
  const { width, height } = boundsOfMask(mask);
  const diagonal = Math.hypot(width, height);
  const reach = Math.round(TIP.reach * diagonal);
  return traceOutline(mask)
    .filter((loop) => loop.length > 2 * reach)
    .flatMap((loop) => {
      const at = (i: number): number[] => loop[(i + loop.length) % loop.length];
      return loop.flatMap(([, y], i) => {
        const [before, after] = [-1, 1].map((way) => range(reach).map((step) => at(i + way * (step + 1))));
        if (before.some((point) => point[1] >= y) || after.some((point) => point[1] > y)) return [];
        const sole = [loop[i], ...after].filter((point) => point[1] === y);
        const tip = { x: sole[sole.length >> 1][0], y };
        const rises = (side: number[][]): boolean => side.some((point) => y - point[1] > TIP.rise * diagonal);
        return rises(before) && rises(after) && !covers(mask, { ...tip, y: y + 1 }) ? [tip] : [];
      });
    });
}

/** The low tips that stay where they are in other frames, and so are taken to stand on something. */
export function findFeet(image: GrayImage, mask: Mask, others: GrayImage[]): Pixel[] {
  const outlined = widened(mask, RIM);
  return lowTips(mask).filter((tip) => {
    const patch = new Patch(image, tip, outlined);
    const still = others.filter((other) => {
      const match = patch.match(other, unwarped(tip));
      return match && match.correlation > SAME_LOOK && pixelDistance(match.warp, tip) < STILL;
    });
    return still.length >= STILL_SHARE * others.length;
  });
}
