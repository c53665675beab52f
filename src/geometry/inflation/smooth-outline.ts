import type { Vec2 } from './delaunay.js';

/** A closed polygon in pixels. The region is on its positive side: with y down, an outer loop runs clockwise. */
export type Loop = Vec2[];

/** A smooth loop, with the distance in pixels by which a chord may stray from it near each point. */
export interface SmoothLoop {
  points: Loop;
  tolerances: number[];
}

/** How far a point may move, in pixels: a staircase is within half a pixel of its line, and masks are a little ragged. */
const MAX_SLACK = 0.8;

/**
 * A point moves by at most this share of its distance to another stretch of outline, and a chord strays by a share of
 * that slack. Together they stay below one half, so two stretches cannot meet.
 */
const SLACK_PER_CLEARANCE = 0.25;
const TOLERANCE_PER_SLACK = 0.3;

/** Two points are on different stretches if the way round has this many times more steps than pixels between them. */
const DETOUR = 3;

/** Blur widths in points, from one that levels long stairs to one that can follow a corner. */
const BLUR_WIDTHS = [16, 11, 8, 6, 4, 3, 2, 1];
const ROUNDS_PER_WIDTH = 4;
/** A blur wider than this share of its loop would pull the whole loop towards its centre. */
const MAX_BLUR_SHARE = 1 / 12;

/** Smooths traced loops without moving any point by a pixel or letting them cross. */
export function smoothOutline(loops: Loop[]): SmoothLoop[] {
  return slacksOf(loops).map((slacks, i) => ({
    points: smoothLoop(loops[i], slacks),
    tolerances: slacks.map((slack) => TOLERANCE_PER_SLACK * slack),
  }));
}

/** Blurs the loop heavily, then brings back the points that strayed, each time with the widest correction that helps. */
function smoothLoop(traced: Loop, slacks: number[]): Loop {
  const widthFor = (width: number): number => Math.min(width, Math.floor(MAX_BLUR_SHARE * traced.length));
  const original = [0, 1].map((axis) => Float64Array.from(traced, (point) => point[axis]));
  const [xs, ys] = original.map((values) => {
    // 2 G - G^2 blurs like G, but does not shrink curves to second order.
    const once = blur(values, widthFor(BLUR_WIDTHS[0]));
    return blur(once, widthFor(BLUR_WIDTHS[0])).map((twice, i) => 2 * once[i] - twice);
  });

  const pullBack = (width: number): void => {
    const excess = xs.map((x, i) =>
      Math.max(0, 1 - slacks[i] / Math.hypot(x - original[0][i], ys[i] - original[1][i])),
    );
    [xs, ys].forEach((values, axis) => {
      const pull = values.map((value, i) => excess[i] * (original[axis][i] - value));
      blur(pull, width).forEach((step, i) => (values[i] += step));
    });
  };
  for (const width of BLUR_WIDTHS) for (let round = 0; round < ROUNDS_PER_WIDTH; round++) pullBack(widthFor(width));
  pullBack(0);
  return traced.map((_, i): Vec2 => [xs[i], ys[i]]);
}

/** Three running means over 2 `width` + 1 points of a cycle: nearly a Gaussian of deviation `width`. */
function blur(values: Float64Array, width: number): Float64Array {
  const count = values.length;
  let source = values;
  for (let pass = 0; pass < 3; pass++) {
    const target = new Float64Array(count);
    let sum = 0;
    for (let i = -width; i <= width; i++) sum += source[(i + count) % count];
    for (let i = 0; i < count; i++) {
      target[i] = sum / (2 * width + 1);
      sum += source[(i + width + 1) % count] - source[(i - width + count) % count];
    }
    source = target;
  }
  return source;
}

function slacksOf(loops: Loop[]): number[][] {
  const reach = MAX_SLACK / SLACK_PER_CLEARANCE;
  const cellKey = ([x, y]: Vec2, dx: number, dy: number): number =>
    (Math.floor(y / reach) + dy) * 2 ** 15 + Math.floor(x / reach) + dx;
  const cells = new Map<number, { loop: Loop; index: number }[]>();
  for (const loop of loops) {
    loop.forEach((point, index) => {
      const key = cellKey(point, 0, 0);
      cells.set(key, [...(cells.get(key) ?? []), { loop, index }]);
    });
  }
  return loops.map((loop) =>
    loop.map((point, index) => {
      let clearance = reach;
      for (let cell = 0; cell < 9; cell++) {
        for (const other of cells.get(cellKey(point, (cell % 3) - 1, Math.floor(cell / 3) - 1)) ?? []) {
          const gap = Math.hypot(point[0] - other.loop[other.index][0], point[1] - other.loop[other.index][1]);
          const steps = Math.abs(index - other.index);
          const isApart = other.loop !== loop || Math.min(steps, loop.length - steps) > DETOUR * gap;
          if (isApart) clearance = Math.min(clearance, gap);
        }
      }
      return SLACK_PER_CLEARANCE * clearance;
    }),
  );
}
