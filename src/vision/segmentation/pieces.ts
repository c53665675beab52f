import { GRID_STEPS } from '../../numerics/grid-cut.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions, maskArea } from '../masks/regions.js';
import type { Plane } from '../planes.js';

/** What a pixel counts for when pieces are compared, beside one that moves, and beside a keypoint. */
const WORTH = { any: 0.05, moves: 1, marked: 1e3 };
/** Pieces worth less than this share of the best are dropped. */
const MINOR = 0.1;
/** A hole is a gap if it has this share of the object's area, or if still grain shows in this share of it. */
const [LARGEST_PATCH, SHOWING_GRAIN] = [0.15, 0.2];

/**
 * The pieces that are marked, or else those in which most moves: a flower, and not its pot.
 * @param least the share of the best piece's worth that another needs
 */
export function movingPieces(
  mask: Mask,
  { moves, known }: { moves: Plane; known: Plane },
  least: number = MINOR,
): Mask {
  const { labels, areas } = connectedRegions(mask);
  const worths = areas.map((area) => WORTH.any * area);
  labels.forEach((piece, pixel) => {
    if (piece >= 0) worths[piece] += WORTH.moves * moves.data[pixel] + (known.data[pixel] > 0 ? WORTH.marked : 0);
  });
  const enough = least * worths.reduce((best, worth) => Math.max(best, worth), 0);
  return { ...mask, data: mask.data.map((inside, pixel) => Number(inside && worths[labels[pixel]] >= enough)) };
}

/** Outside a mask: 1 where it is met in all eight directions, and a half where it is met in seven. */
export function embracedBy(mask: Mask): Float32Array {
  const { data } = mask;
  const directions = new Float32Array(data.length);
  for (const sign of [1, -1]) {
    for (const [dx, dy] of GRID_STEPS) {
      const met = sweptAlong(mask, sign * dx, sign * dy);
      for (let pixel = 0; pixel < met.length; pixel++) directions[pixel] += met[pixel];
    }
  }
  return directions.map((count, pixel) => (data[pixel] ? 0 : Math.max(0, count - 6) / 2));
}

/** The mask, and all that lies beyond it in the direction of a step. */
function sweptAlong({ width, height, data }: Mask, dx: number, dy: number): Uint8Array {
  const met = data.slice();
  const [columns, offset] = [width - Math.abs(dx), dy * width + dx];
  const way = dx < 0 ? -1 : 1;
  for (let i = Math.abs(dy); i < height; i++) {
    let pixel = (dy < 0 ? height - 1 - i : i) * width + (dx < 0 ? width - 2 : dx);
    for (let done = 0; done < columns; done++, pixel += way) met[pixel] |= met[pixel - offset];
  }
  return met;
}

/** What the object encloses is a patch on it, even in the table's colour, unless the background is seen through it. */
export function withPatches(mask: Mask, stillGrain: Float32Array): Mask {
  const { labels, areas } = connectedRegions({ ...mask, data: mask.data.map((inside) => 1 - inside) });
  const grain = areas.map(() => 0);
  labels.forEach((hole, pixel) => hole >= 0 && (grain[hole] += stillGrain[pixel]));
  const largest = LARGEST_PATCH * maskArea(mask);
  const isPatch = areas.map((area, hole) => area < largest && grain[hole] < SHOWING_GRAIN * area);
  return { ...mask, data: mask.data.map((inside, pixel) => Number(inside > 0 || isPatch[labels[pixel]])) };
}
