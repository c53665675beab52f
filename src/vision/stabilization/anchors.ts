import { mean, range } from '../../numerics/statistics.js';
import type { GrayImage, Pixel, Size } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';
import { findCorners } from '../tracking/corners.js';
import { Patch } from '../tracking/patch.js';

/** A corner of the first frame that may be of the background. */
export interface Anchor {
  from: Pixel;
  patch: Patch;
  weight: number;
}

/** The strongest corner in each cell of a grid is taken, so that rich texture in one place cannot outvote the rest. */
const GRID_CELLS = 12;
const CANDIDATES = 4 * GRID_CELLS ** 2;
/** Anchors keep this many pixels from the object, so that their patches show none of it. */
const CLEARANCE = 10;
/** The picture's border, as a share of its width or height. */
const BORDER = 0.1;
/** What an anchor in the border counts for beside one in the middle, where the object is likely to be. */
const BORDER_WEIGHT = 4;
const WITNESSES_A_SIDE = 5;
/** Two points fix a similarity; the rest check it. */
export const FEWEST_ANCHORS = 5;
/** An object may reach two sides of the picture, but only its background reaches this many. */
const FEWEST_SIDES = 3;
/** Points that scatter less than this share of the picture, the narrow way, may all be on one hand or stick. */
const LEAST_SCATTER = 0.07;

export function chooseAnchors(cv: OpenCv, image: GrayImage, object?: Mask): Anchor[] {
  const { width, height } = image;
  const background = { width, height, data: new Uint8Array(width * height).fill(1) };
  if (object) {
    withMats(cv, (keep) => {
      const widened = keep(new cv.Mat());
      cv.dilate(keep(toMat(cv, object)), widened, keep(cv.Mat.ones(2 * CLEARANCE + 1, 2 * CLEARANCE + 1, cv.CV_8U)));
      background.data.set(widened.data.map((inside) => 1 - inside));
    });
  }
  const strongest = new Map<number, Pixel>();
  for (const corner of findCorners(cv, image, background, CANDIDATES)) {
    const cell =
      Math.floor((GRID_CELLS * corner.y) / height) * GRID_CELLS + Math.floor((GRID_CELLS * corner.x) / width);
    if (!strongest.has(cell)) strongest.set(cell, corner);
  }
  return [...strongest.values()].map((from) => ({
    from,
    patch: new Patch(image, from),
    weight: sidesNear(from, image).length > 0 ? BORDER_WEIGHT : 1,
  }));
}

/** A few anchors from all round the border: enough to see that the camera has not moved. */
export function chooseWitnesses(anchors: Anchor[], picture: Size): Anchor[] {
  const onSide = (side: number): Anchor[] => anchors.filter(({ from }) => sidesNear(from, picture).includes(side));
  return [...new Set(range(4).flatMap((side) => onSide(side).slice(0, WITNESSES_A_SIDE)))];
}

/** Whether points that move together lie too widely to be on anything but the background. */
export function spanBackground(points: Pixel[], picture: Size, avoidObject: boolean): boolean {
  if (points.length < FEWEST_ANCHORS) return false;
  if (!avoidObject) return new Set(points.flatMap((point) => sidesNear(point, picture))).size >= FEWEST_SIDES;
  const xs = centred(points.map(({ x }) => x / picture.width));
  const ys = centred(points.map(({ y }) => y / picture.height));
  const moment = (a: number[], b: number[]): number => mean(a.map((value, i) => value * b[i]));
  const [xx, xy, yy] = [moment(xs, xs), moment(xs, ys), moment(ys, ys)];
  // The smaller eigenvalue of the covariance.
  return (xx + yy) / 2 - Math.hypot((xx - yy) / 2, xy) >= LEAST_SCATTER ** 2;
}

function sidesNear({ x, y }: Pixel, { width, height }: Size): number[] {
  const gaps = [x / width, 1 - x / width, y / height, 1 - y / height];
  return [...gaps.keys()].filter((side) => gaps[side] < BORDER);
}

function centred(values: number[]): number[] {
  const center = mean(values);
  return values.map((value) => value - center);
}
