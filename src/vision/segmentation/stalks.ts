import { isInside, type Rectangle, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions } from '../masks/regions.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';
import { enlarge } from './rectangles.js';
import { smoothPixels } from './smooth-regions.js';

/** The widest band that a stalk sweeps, as a share of the box's longer side. */
const WIDEST_SWEEP = 0.06;
/** A box that was drawn round the body may miss the stalk's end by this share of its longer side. */
const BEYOND_BOX = 0.4;
/** A stalk reaches this many such widths from the mask; the fringe that any moving outline sweeps does not. */
const LEAST_REACH = 2;
/** A pixel at most this far from the mask, in pixels, shares a side with it. */
const TOUCHING = 1;

/**
 * Adds the thin moving parts that colour alone loses, such as a stem in front of a table of its own shade: narrow bands
 * of change that lead away from the mask and end near the box. A band that goes on is a stick or a string.
 */
export function withStalks(cv: OpenCv, image: RgbImage, mask: Mask, changed: Mask, box: Rectangle): Mask {
  const area = enlarge(box, BEYOND_BOX, image);
  const widest = 2 * Math.ceil((WIDEST_SWEEP * Math.max(box.width, box.height)) / 2) + 1;
  const { narrow, distances } = withMats(cv, (keep) => {
    const [bands, field] = [keep(new cv.Mat()), keep(new cv.Mat())];
    cv.morphologyEx(keep(toMat(cv, changed)), bands, cv.MORPH_TOPHAT, keep(cv.Mat.ones(widest, widest, cv.CV_8U)));
    const outside = keep(toMat(cv, { ...mask, data: mask.data.map((inside) => 1 - inside) }));
    cv.distanceTransform(outside, field, cv.DIST_L2, cv.DIST_MASK_5);
    return { narrow: bands.data.map((band, pixel) => (mask.data[pixel] ? 0 : band)), distances: field.data32F.slice() };
  });

  const { labels, areas } = connectedRegions({ ...mask, data: narrow });
  const bands = areas.map(() => ({ nearest: Infinity, furthest: 0, leaves: false }));
  // The area's outermost pixels count as beyond it, since it may end at the picture's edge.
  const inner = { width: area.width - 2, height: area.height - 2 };
  labels.forEach((label, pixel) => {
    if (label < 0) return;
    const band = bands[label];
    band.nearest = Math.min(band.nearest, distances[pixel]);
    band.furthest = Math.max(band.furthest, distances[pixel]);
    const offset = { x: (pixel % mask.width) - area.x - 1, y: Math.floor(pixel / mask.width) - area.y - 1 };
    band.leaves ||= !isInside(offset, inner);
  });
  const isStalk = bands.map(
    ({ nearest, furthest, leaves }) => nearest <= TOUCHING && furthest >= LEAST_REACH * widest && !leaves,
  );
  if (!isStalk.includes(true)) return mask;
  // The stalk itself has edges in this frame; the plain rest of its band is only where it goes later.
  const smooth = smoothPixels(cv, image).data;
  return { ...mask, data: mask.data.map((inside, pixel) => (isStalk[labels[pixel]] && !smooth[pixel] ? 1 : inside)) };
}
