import { describe, expect, it } from 'vitest';
import { cutGrid, GRID_STEPS } from '../../src/numerics/grid-cut.js';
import { Random } from '../../src/numerics/random.js';
import { range, sum } from '../../src/numerics/statistics.js';

const [WIDTH, HEIGHT] = [4, 3];
const PIXELS = range(WIDTH * HEIGHT);
const PAIRS = PIXELS.flatMap((pixel) =>
  GRID_STEPS.flatMap(([dx, dy], way) => {
    const [x, y] = [(pixel % WIDTH) + dx, Math.floor(pixel / WIDTH) + dy];
    return x >= 0 && x < WIDTH && y < HEIGHT ? [[pixel, y * WIDTH + x, 4 * pixel + way]] : [];
  }),
);

describe('a minimum cut of a grid', () => {
  it.each(range(20))('is as good as the best of all labellings (seed %i)', (seed) => {
    const random = new Random(seed);
    const gains = Float32Array.from(PIXELS, () => (random.uniform(0, 1) < 0.3 ? 0 : 2 * random.normal()));
    const links = Float32Array.from(range(4 * PIXELS.length), () => Math.max(0, random.uniform(-0.2, 0.7)));
    const worth = (labels: ArrayLike<number>) =>
      sum(PIXELS.map((pixel) => labels[pixel] * gains[pixel])) -
      sum(PAIRS.map(([a, b, link]) => (labels[a] === labels[b] ? 0 : links[link])));
    const best = Math.max(...range(2 ** PIXELS.length).map((bits) => worth(PIXELS.map((i) => (bits >> i) & 1))));
    expect(worth(cutGrid(WIDTH, gains, links))).toBeCloseTo(best, 4);
  });
});
