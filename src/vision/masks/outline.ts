import type { Vec2 } from '../../geometry/inflation/delaunay.js';
import type { Loop } from '../../geometry/inflation/smooth-outline.js';
import type { Mask } from './mask.js';
import { maskArea } from './regions.js';

/** Right, down, left, up: each is the positive quarter turn of the one before. */
const HEADINGS: Vec2[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/**
 * The loops through the middles of the pixel sides that part inside from outside. Pixels that share only a corner
 * count as joined, and no two loops touch.
 */
export function traceOutline({ width, height, data }: Mask): Loop[] {
  const isSet = (x: number, y: number): boolean =>
    x >= 0 && y >= 0 && x < width && y < height && data[y * width + x] > 0;
  const topTraced = new Uint8Array(data.length);

  // The walk is in an inside pixel, along the side that is a negative quarter turn from its heading.
  const traceFromTop = (startX: number, startY: number): Loop => {
    const loop: Loop = [];
    let [x, y, heading] = [startX, startY, 0];
    do {
      const [dx, dy] = HEADINGS[heading];
      if (heading === 0) topTraced[y * width + x] = 1;
      loop.push([x + (1 + dy) / 2, y + (1 - dx) / 2]);
      if (isSet(x + dx + dy, y + dy - dx)) [x, y, heading] = [x + dx + dy, y + dy - dx, (heading + 3) % 4];
      else if (isSet(x + dx, y + dy)) [x, y] = [x + dx, y + dy];
      else heading = (heading + 1) % 4;
    } while (x !== startX || y !== startY || heading !== 0);
    return loop;
  };

  const loops: Loop[] = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (isSet(x, y) && !isSet(x, y - 1) && !topTraced[y * width + x]) loops.push(traceFromTop(x, y));
    }
  }
  return loops;
}

/**
 * Removes specks, pinholes and one-pixel whiskers by a vote over 3 x 3 pixels with binomial weights. A mask with
 * nothing else in it is returned as it is.
 */
export function despeckle(mask: Mask): Mask {
  const { width, height } = mask;
  const data = new Uint8Array(mask.data.length);
  const across = (row: number, x: number): number =>
    mask.data[row * width + Math.max(x - 1, 0)] +
    2 * mask.data[row * width + x] +
    mask.data[row * width + Math.min(x + 1, width - 1)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const share = (across(Math.max(y - 1, 0), x) + 2 * across(y, x) + across(Math.min(y + 1, height - 1), x)) / 16;
      data[y * width + x] = share > 1 / 2 ? 1 : 0;
    }
  }
  const cleaned = { width, height, data };
  return maskArea(cleaned) > 0 ? cleaned : mask;
}
