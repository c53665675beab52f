import { clamp, range } from '../../numerics/statistics.js';
import { pixelDistance, type GrayImage, type Pixel } from '../image.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';

/** In pixels: the half-width of what is compared, and how far from its first place a point is looked for. */
const [RADIUS, REACH] = [12, 80];
/** The best correlation must lead that of any other place by this much, or the pattern repeats. */
const LEAD = 0.1;

/**
 * Where a point of one picture is in another, near the same place, since a toy springs back to where it was. Undefined
 * unless one place is much the likest. That place may still be a poor match.
 */
export function searchNear(cv: OpenCv, first: GrayImage, point: Pixel, later: GrayImage): Pixel | undefined {
  const side = 2 * REACH + 1;
  const scores = withMats(cv, (keep) => {
    const [area, template] = [squareAbout(later, point, REACH + RADIUS), squareAbout(first, point, RADIUS)];
    const result = keep(new cv.Mat());
    cv.matchTemplate(keep(toMat(cv, area)), keep(toMat(cv, template)), result, cv.TM_CCOEFF_NORMED);
    return result.data32F.slice();
  });
  const placeOf = (at: number): Pixel => ({
    x: point.x + (at % side) - REACH,
    y: point.y + Math.floor(at / side) - REACH,
  });
  const best = scores.reduce((likest, score, at) => (score > scores[likest] ? at : likest), 0);
  const isRival = (score: number, at: number): boolean =>
    score > scores[best] - LEAD && pixelDistance(placeOf(at), placeOf(best)) > RADIUS;
  return scores.some(isRival) ? undefined : placeOf(best);
}

/** The picture's rim is repeated beyond it. */
function squareAbout({ width, height, data }: GrayImage, { x, y }: Pixel, radius: number): GrayImage {
  const side = 2 * radius + 1;
  const within = (middle: number, length: number): number[] =>
    range(side).map((i) => clamp(Math.floor(middle) + i - radius, 0, length - 1));
  const columns = within(x, width);
  const levels = within(y, height).flatMap((row) => columns.map((column) => data[row * width + column]));
  return { width: side, height: side, data: Uint8Array.from(levels) };
}
