import { boundingRectangle } from '../segmentation/rectangles.js';
import type { Guide } from './guide.js';
import type { Sides } from './palette.js';

const STRIDE = 2;

/**
 * How much better one guide's silhouette agrees with a picture than another's, over the pixels that only one of them
 * covers: 1 if the first is surely right about each, and -1 if the second is.
 */
export function advantageOf(first: Guide, second: Guide, sides: Sides): number {
  const corners = [first.bounds, second.bounds].flatMap(({ x, y, width, height }) => [
    { x, y },
    { x: x + width, y: y + height },
  ]);
  const both = boundingRectangle(corners);
  let [total, count] = [0, 0];
  for (let y = both.y; y < both.y + both.height; y += STRIDE)
    for (let x = both.x; x < both.x + both.width; x += STRIDE) {
      const sign = Number(first.covers({ x, y })) - Number(second.covers({ x, y }));
      if (sign === 0) continue;
      const { object, background } = sides.at({ x, y });
      total += sign * (object - background);
      count++;
    }
  return total / Math.max(1, count);
}
