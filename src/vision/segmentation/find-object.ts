import { pixelDistance, type Pixel, type RgbImage, type Size } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { maskArea } from '../masks/regions.js';
import type { OpenCv } from '../opencv.js';
import { markChanges } from './change.js';
import { segmentObject } from './index.js';
import { MovingPoints } from './moving-points.js';
import { findRoughRegion } from './rough-region.js';

export interface FoundObject {
  /** The silhouette in the first frame; empty if nothing is found. */
  mask: Mask;
  /** A clause that says why the mask may be wrong. */
  doubt?: string;
}

/** Fewer moving points than this may be flicker or a passing shadow. */
const FEWEST_POINTS = 5;
/** Watching ends once this many points have moved, and this many more frames have let other parts join in. */
const ENOUGH_POINTS = 40;
const FURTHER_FRAMES = 45;
/** Moving points this near each other, as a share of the picture's longer side, are of one thing. */
const LINK = 0.08;
/** A group elsewhere with this share of the object's points might have been meant instead. */
const RIVAL_SHARE = 0.3;
/** Below this share of changing pixels, the mask owes nearly everything to colour. */
const LEAST_CHANGING = 0.1;
/** A mask that holds less than this share of its group's points has missed part of what moves. */
const LEAST_HELD = 0.5;

/**
 * The silhouette of the thing that moves, with no hints. The camera must be still.
 * @param leaveOut sure background in the first frame, such as hands
 */
export async function findObject(cv: OpenCv, frames: AsyncIterable<RgbImage>, leaveOut?: Mask): Promise<FoundObject> {
  const { first, changed, moving } = await watch(cv, frames, leaveOut);
  const groups = groupPoints(moving, LINK * Math.max(first.width, first.height));
  if (groups.length === 0) return { mask: emptyMask(first), doubt: 'nothing in the first frame is seen to move' };
  const region = findRoughRegion(first, groups[0], leaveOut ?? emptyMask(first));
  const mask = region ? segmentObject(cv, first, { ...region, changed }) : emptyMask(first);
  return { mask, doubt: findDoubt(mask, changed, groups) };
}

async function watch(
  cv: OpenCv,
  frames: AsyncIterable<RgbImage>,
  leaveOut?: Mask,
): Promise<{ first: RgbImage; changed: Mask; moving: Pixel[] }> {
  let seen: { first: RgbImage; changed: Mask; points: MovingPoints } | undefined;
  let further = 0;
  for await (const frame of frames) {
    if (seen) {
      seen.points.advance(frame);
      markChanges(seen.first, frame, seen.changed);
    }
    seen ??= { first: frame, changed: emptyMask(frame), points: new MovingPoints(cv, frame, leaveOut) };
    if (seen.points.found.length >= ENOUGH_POINTS && ++further > FURTHER_FRAMES) break;
  }
  if (!seen) throw new RangeError('There are no frames to find an object in.');
  return { first: seen.first, changed: seen.changed, moving: seen.points.found };
}

/** Single-linkage clusters, the largest first, without the strays. */
function groupPoints(points: Pixel[], link: number): Pixel[][] {
  const left = new Set(points);
  const groups: Pixel[][] = [];
  for (const seed of left) {
    left.delete(seed);
    const group = [seed];
    for (const member of group)
      for (const other of left) if (pixelDistance(member, other) <= link && left.delete(other)) group.push(other);
    groups.push(group);
  }
  return groups.filter((group) => group.length >= FEWEST_POINTS).sort((a, b) => b.length - a.length);
}

function findDoubt(mask: Mask, changed: Mask, [chosen, ...others]: Pixel[][]): string | undefined {
  const { width, data } = mask;
  const area = maskArea(mask);
  const countOutside = (group: Pixel[]): number =>
    group.filter(({ x, y }) => !data[Math.floor(y) * width + Math.floor(x)]).length;
  if (area === 0) return 'what moves does not stand out from its background';
  if (others.some((group) => countOutside(group) >= RIVAL_SHARE * chosen.length)) return 'several things move';
  if (countOutside(chosen) > (1 - LEAST_HELD) * chosen.length) return 'much of what moves is outside the outline';
  if (touchesEdge(mask)) return 'the outline runs off the picture';
  if (changed.data.filter((change, pixel) => change && data[pixel]).length < LEAST_CHANGING * area)
    return 'little of it moves';
  return undefined;
}

function touchesEdge({ width, height, data }: Mask): boolean {
  return data.some((inside, pixel) => {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    return inside && Math.min(x, y, width - 1 - x, height - 1 - y) === 0;
  });
}

function emptyMask({ width, height }: Size): Mask {
  return { width, height, data: new Uint8Array(width * height) };
}
