import { median } from '../../numerics/statistics.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions } from '../masks/regions.js';
import type { OpenCv } from '../opencv.js';
import { dilated, planeOf, type Plane } from '../planes.js';
import type { Edges } from './edges.js';
import type { MotionCues } from './motion-cues.js';

/** An edge this sharp parts two patches. So does this change of tint from pixel to pixel, which video always blurs. */
const PARTING = { sharpness: 0.02, tint: 0.025 };
/** In pixels: how wide those edges are, and how far a border within a blurred one may lie from its cue. */
const EDGE_WIDTH = { sharp: 2, blurred: 7 };
const SLACK = 2;
/** Smaller patches, in pixels, are grain. */
const SMALLEST_PATCH = 20;
/** The shares of a patch's outline that must stay, and of its border with the rest that must move. */
const BEHIND = { sharp: { staying: 0.6, moving: 0.5 }, blurred: { staying: 0.8, moving: 0.8 } };
/** One within this of the object's usual tint needs clearer signs, and must be a small share of it: a trunk stays too. */
const ALIKE = { tint: 0.2, staying: 0.8, moving: 0.75, area: 0.1 };

/** One way to divide a mask into patches, and the cues on their borders. */
interface Division extends MotionCues {
  kind: keyof typeof BEHIND;
  isEven: (pixel: number) => boolean;
}

/**
 * Drops the patches that only lie behind the object. Their outline stays where it is, while the edge that they share
 * with the rest of the mask moves. A still part of the object is joined to the rest along a still edge, or none.
 */
export function withoutStillNeighbours(mask: Mask, edges: Edges, moves: Plane): Mask {
  const stays = planeOf(moves, (pixel) => 1 - moves.data[pixel]);
  return withoutPatchesBehind(mask, edges, { kind: 'sharp', isEven: (at) => isSmooth(edges, at), moves, stays });
}

/**
 * The same for a patch as bright as the object, which meets it in a change of tint alone. Such an edge shows no motion, so
 * the patch's outline must be seen to stay. One of the object's own tint is kept: it may be a far leg, behind the near one.
 */
export function withoutTintedNeighbours(cv: OpenCv, mask: Mask, edges: Edges, { moves, stays }: MotionCues): Mask {
  const [red, blue] = edges.tints.map((tint) => tint.data);
  const squaredStep = (from: number, to: number): number =>
    (red[to] - red[from]) ** 2 + (blue[to] - blue[from]) ** 2 || 0;
  return withoutPatchesBehind(mask, edges, {
    kind: 'blurred',
    isEven: (at) =>
      isSmooth(edges, at) && squaredStep(at, at + 1) + squaredStep(at, at + mask.width) < PARTING.tint ** 2,
    moves: dilated(cv, moves, SLACK),
    stays: dilated(cv, stays, SLACK),
  });
}

function isSmooth({ sharpness }: Edges, pixel: number): boolean {
  return Math.max(sharpness[4 * pixel], sharpness[4 * pixel + 1]) < PARTING.sharpness;
}

function withoutPatchesBehind(mask: Mask, { tints }: Edges, { kind, isEven, moves, stays }: Division): Mask {
  const { width, data } = mask;
  const { labels, areas } = connectedRegions({ ...mask, data: data.map((is, at) => Number(is && isEven(at))) });
  const sides = [-1, 1, -width, width];
  // The edges themselves go to the nearest patch.
  const patchOf = labels.map((label) => (label >= 0 && areas[label] >= SMALLEST_PATCH ? label : -1));
  const inside: number[] = [];
  for (let pixel = 0; pixel < data.length; pixel++) if (data[pixel]) inside.push(pixel);
  for (let step = 0; step < EDGE_WIDTH[kind]; step++) {
    const before = patchOf.slice();
    for (const pixel of inside)
      if (before[pixel] < 0)
        for (const side of sides) patchOf[pixel] = Math.max(patchOf[pixel], before[pixel + side] ?? -1);
  }

  const [red, blue] = tints.map((tint) => tint.data);
  const [usualRed, usualBlue] = [red, blue].map((tint) => median(inside.map((pixel) => tint[pixel])));
  const patches = areas.map(() => ({ tint: 0, outer: 0, staying: 0, shared: 0, moving: 0 }));
  for (const pixel of inside) {
    if (patchOf[pixel] < 0) continue;
    const patch = patches[patchOf[pixel]];
    if (labels[pixel] === patchOf[pixel])
      patch.tint += Math.sqrt((red[pixel] - usualRed) ** 2 + (blue[pixel] - usualBlue) ** 2) / areas[labels[pixel]];
    for (const side of sides) {
      if (data[pixel + side]) continue;
      patch.outer++;
      patch.staying += stays.data[pixel];
    }
  }
  // Things that overlap behind the object meet along a still edge, which does not join either of them to it.
  const isSuspect = patches.map(
    ({ tint, outer, staying }) => tint > ALIKE.tint && staying > BEHIND[kind].staying * outer,
  );
  for (const pixel of inside) {
    for (const side of sides) {
      const [own, other] = [patchOf[pixel], patchOf[pixel + side]];
      if (own < 0 || !data[pixel + side] || other === own || (isSuspect[own] && isSuspect[other])) continue;
      patches[own].shared++;
      patches[own].moving += moves.data[pixel];
    }
  }
  const isBehind = patches.map(({ tint, outer, staying, shared, moving }, patch) => {
    const least = tint > ALIKE.tint ? BEHIND[kind] : ALIKE;
    if (least === ALIKE && (kind === 'blurred' || areas[patch] > ALIKE.area * inside.length)) return false;
    return staying > least.staying * outer && moving > least.moving * shared && outer > shared / 2;
  });
  return { ...mask, data: data.map((is, pixel) => Number(is && (patchOf[pixel] < 0 || !isBehind[patchOf[pixel]]))) };
}
