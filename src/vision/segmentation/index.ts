import { fitWithin, type Pixel, type Rectangle, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions, maskArea, resizeMask } from '../masks/regions.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';
import { boundingRectangle, enlarge } from './rectangles.js';
import { OBJECT, seedLabels } from './seeds.js';
import { smoothPixels } from './smooth-regions.js';
import { withStalks } from './stalks.js';

/** What is known of where the object is. A box, or at least three points, must be given. */
export interface ObjectHints {
  /** Holds the whole object. */
  box?: Rectangle;
  /** Lie on the object. */
  points: Pixel[];
  /** The pixels that change during the clip. */
  changed: Mask;
  /** Sure background, such as hands. */
  leaveOut?: Mask;
}

const ITERATIONS = 3;
/** GrabCut's time grows with the pixels; this size takes a few seconds. */
const LONGEST_SIDE = 520;
/** The band around the box that teaches the background's colours, as a share of the box's longer side. */
const BACKGROUND_MARGIN = 0.2;
/** How far the object may reach beyond its keypoints, as a share of their extent. */
const REACH_BEYOND_POINTS = 0.6;
/** Holes below this share of the object's area are markings on it, not gaps in it. */
const LARGEST_MARKING = 0.01;
/** What a still pixel counts for beside a changing one, when one piece is chosen as the object. */
const STILL_PIXEL_WEIGHT = 0.05;

/** The object's silhouette, by GrabCut (Rother, Kolmogorov and Blake 2004). It is empty if nothing stands out. */
export function segmentObject(cv: OpenCv, image: RgbImage, hints: ObjectHints): Mask {
  const box = hints.box ?? enlarge(boundingRectangle(hints.points), REACH_BEYOND_POINTS, image);
  const crop = enlarge(box, BACKGROUND_MARGIN, image);
  const size = fitWithin(crop, LONGEST_SIDE);
  const zoom = size.width / crop.width;
  const inCrop = ({ x, y }: Pixel): Pixel => ({ x: (x - crop.x) * zoom, y: (y - crop.y) * zoom });
  const seeds = {
    box: { ...inCrop(box), width: box.width * zoom, height: box.height * zoom },
    tight: hints.box !== undefined,
    points: hints.points.map(inCrop),
    leaveOut: hints.leaveOut && resizeMask(cropMask(hints.leaveOut, crop), size),
  };

  const cut = withMats(cv, (keep) => {
    const colors = keep(new cv.Mat());
    const cropped = keep(keep(toMat(cv, image)).roi(new cv.Rect(crop.x, crop.y, crop.width, crop.height)));
    cv.resize(cropped, colors, new cv.Size(size.width, size.height), 0, 0, cv.INTER_AREA);
    const picture = { ...size, data: colors.data.slice() };
    const labels = seedLabels(picture, smoothPixels(cv, picture), seeds);
    const state = keep(toMat(cv, labels));
    if (labels.data.some((label) => label & OBJECT)) {
      cv.setRNGSeed(1);
      cv.grabCut(
        colors,
        state,
        new cv.Rect(),
        keep(new cv.Mat()),
        keep(new cv.Mat()),
        ITERATIONS,
        cv.GC_INIT_WITH_MASK,
      );
    }
    return resizeMask({ ...size, data: state.data.map((label) => label & OBJECT) }, crop);
  });

  const mask: Mask = { width: image.width, height: image.height, data: new Uint8Array(image.width * image.height) };
  for (let y = 0; y < crop.height; y++) {
    mask.data.set(cut.data.subarray(y * crop.width, (y + 1) * crop.width), (crop.y + y) * image.width + crop.x);
  }
  // Scaling and filling may both spill over what is left out.
  const allowed = (region: Mask): Mask => withoutPixels(region, hints.leaveOut);
  const body = movingRegion(allowed(mask), hints.changed);
  const whole = allowed(withStalks(cv, image, body, hints.changed, box));
  return allowed(fillMarkings(movingRegion(whole, hints.changed)));
}

function cropMask(mask: Mask, { x, y, width, height }: Rectangle): Mask {
  const data = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * mask.width + x;
    data.set(mask.data.subarray(start, start + width), row * width);
  }
  return { width, height, data };
}

function withoutPixels(mask: Mask, unwanted?: Mask): Mask {
  return unwanted ? { ...mask, data: mask.data.map((inside, pixel) => (unwanted.data[pixel] ? 0 : inside)) } : mask;
}

/** The piece of the mask in which most changes: a flower, and not its pot. */
function movingRegion(mask: Mask, changed: Mask): Mask {
  const { labels, areas } = connectedRegions(mask);
  const scores = areas.map((area) => STILL_PIXEL_WEIGHT * area);
  labels.forEach((region, pixel) => region >= 0 && (scores[region] += changed.data[pixel]));
  const chosen = scores.reduce((best, score, region) => (score > scores[best] ? region : best), 0);
  return { ...mask, data: Uint8Array.from(labels, (label) => Number(label === chosen)) };
}

function fillMarkings(mask: Mask): Mask {
  const { labels, areas } = connectedRegions({ ...mask, data: mask.data.map((inside) => 1 - inside) });
  const limit = LARGEST_MARKING * maskArea(mask);
  return { ...mask, data: Uint8Array.from(labels, (label) => Number(label < 0 || areas[label] < limit)) };
}
