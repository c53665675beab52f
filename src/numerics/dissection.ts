import type { Pattern } from './block-matrix.js';
import { reshape, times } from './matrix.js';
import { leastBy, range } from './statistics.js';

/** Vertices that are eliminated together, after those of the `children` groups just below it in the tree. */
export interface Group {
  vertices: number[];
  children: number;
}

/** Below this size a dense block is quicker than cutting further. */
const LEAF_VERTICES = 10;
// prettier-ignore
const CUT_DIRECTIONS = [
  [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1], [0, 1, 1], [0, 1, -1],
];
/** Each side of a cut keeps at least this share, which bounds the depth of the tree. */
const LEAST_SIDE = 0.2;
const [BEFORE, AFTER, SEPARATOR] = [0, 1, 2];

/**
 * An elimination order by geometric nested dissection (George 1973): planes cut the mesh where it is narrow, and the
 * vertices along a cut come after both halves. The groups are returned children first.
 */
export function dissect({ rowStart, columns }: Pattern, positions: Float64Array): Group[] {
  const vertexCount = rowStart.length - 1;
  const groups: Group[] = [];
  const rank = new Int32Array(vertexCount).fill(-1);
  const sideOf = new Uint8Array(vertexCount);

  /** The best cut across one direction. A vertex before the cut separates if it has a neighbour after it. */
  const cutAlong = (sorted: number[]): Cut => {
    const count = sorted.length;
    const reach = new Array<number>(count);
    const change = new Array<number>(count + 1).fill(0);
    for (let i = 0; i < count; i++) rank[sorted[i]] = i;
    for (let i = 0; i < count; i++) {
      let last = i;
      for (let at = rowStart[sorted[i]], end = rowStart[sorted[i] + 1]; at < end; at++)
        last = Math.max(last, rank[columns[at]]);
      reach[i] = last;
      change[i + 1]++;
      change[last + 1]--;
    }
    for (let i = 0; i < count; i++) rank[sorted[i]] = -1;
    let [best, least] = [0, Infinity];
    for (let place = 1, size = 0; place <= (1 - LEAST_SIDE) * count; place++) {
      size += change[place];
      const cost = size / ((place - size + 0.5) * (count - place));
      if (place < LEAST_SIDE * count || cost >= least) continue;
      best = place;
      least = cost;
    }
    return { sorted, reach, place: best, cost: least };
  };

  /** @param orders the same vertices, sorted along each direction */
  const visit = (orders: number[][]): void => {
    if (orders[0].length <= LEAF_VERTICES) {
      groups.push({ vertices: orders[0], children: 0 });
      return;
    }
    const { sorted, reach, place } = leastBy(orders.map(cutAlong), ({ cost }) => cost);
    sorted.forEach((vertex, i) => (sideOf[vertex] = i >= place ? AFTER : reach[i] < place ? BEFORE : SEPARATOR));
    const on = (side: number, vertices: number[]): number[] => vertices.filter((vertex) => sideOf[vertex] === side);
    const separator = on(SEPARATOR, sorted);
    [BEFORE, AFTER].map((side) => orders.map((order) => on(side, order))).forEach(visit);
    groups.push({ vertices: separator, children: 2 });
  };

  visit(
    CUT_DIRECTIONS.map((direction) => {
      const heights = times(reshape(positions, 3), direction);
      return range(vertexCount).sort((a, b) => heights[a] - heights[b]);
    }),
  );
  return groups;
}

interface Cut {
  sorted: number[];
  /** For each sorted vertex, the place of its last neighbour. */
  reach: number[];
  place: number;
  cost: number;
}
