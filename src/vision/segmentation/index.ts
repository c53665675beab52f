import { fitWithin, isInside, pixelDistance, type Pixel, type Rectangle, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { maskArea, resizeMask } from '../masks/regions.js';
import type { OpenCv } from '../opencv.js';
import { dilated, logChannels, planeOf, resampled, type Plane } from '../planes.js';
import { Appearance } from './appearance.js';
import type { Changes } from './change.js';
import { cutObject, type Picture, type Samples } from './cut.js';
import { doubtOf } from './doubt.js';
import type { MotionCues } from './motion-cues.js';
import { movingPieces } from './pieces.js';
import { boundingRectangle, boundsOfMask, cropped, enlarge, uncropped } from './rectangles.js';

/** What is known of where the object is, which may be nothing. */
export interface ObjectHints {
  /** Holds the whole object. */
  box?: Rectangle;
  /** Lie on the object. */
  points: Pixel[];
  /** Sure background, such as hands. */
  leaveOut?: Mask;
}

/** The frame in which the object is wanted, and what the rest of the clip shows. The camera must be still. */
export interface Footage {
  image: RgbImage;
  /** Of the `searchedArea`. */
  cues: MotionCues;
  changes: Changes;
}

export interface FoundObject {
  /** Empty if nothing stands out. */
  mask: Mask;
  /** A clause that says why the mask may be wrong. */
  doubt?: string;
}

/** The cut's time grows with the pixels. */
const LONGEST_SIDE = 480;
/** As shares of a box's longer side: the band that teaches the background's looks, and how far a user's box may miss. */
const BACKGROUND_MARGIN = 0.2;
const BOX_SLACK = 0.02;
/** How far the object may reach beyond a first, rough cut, as a share of that cut's longer side. */
const BEYOND_ROUGH_CUT = 0.25;
/** In pixels: how far a keypoint vouches for the object, and how far from detail that moves the background starts. */
const POINT_RADIUS = 3;
const NEAR_MOTION = 8;
/** The depth of the picture's rim, as a share of its shorter side. */
const RIM = 0.04;
/** If what reaches in from the rim is more than this share of the cut, it is the object itself. */
const MOST_INTRUDING = 0.7;
/** A cut that allows for a faint outline takes in shadows too, so it must find this many times more. */
const MUCH_LARGER = 3;

/** The part of the picture that the object is looked for in. */
export function searchedArea(image: RgbImage, { box }: Pick<ObjectHints, 'box'>): Rectangle {
  return box ? enlarge(box, BACKGROUND_MARGIN, image) : { x: 0, y: 0, ...sizeOf(image) };
}

/** The object's silhouette: what moves, with its still parts and patches, and without its shadow. */
export async function segmentObject(cv: OpenCv, footage: Footage, hints: ObjectHints): Promise<FoundObject> {
  const { image, changes } = footage;
  const area = searchedArea(image, hints);
  const inArea = <T extends Pixel>(place: T): T => ({ ...place, x: place.x - area.x, y: place.y - area.y });
  const [box, points] = [hints.box && inArea(hints.box), hints.points.map(inArea)];
  const picture = pictureOf(footage, area, points, hints.leaveOut);
  const foundIn = async (picture: Picture): Promise<FoundObject> => {
    const cut = box ? cutInBox(cv, picture, box) : cutAnywhere(cv, picture, points);
    // Scaling and filling may both spill over what is left out.
    const pieces = { ...cut, data: cut.data.map((inside, pixel) => (picture.known.data[pixel] < 0 ? 0 : inside)) };
    const mask = uncropped(movingPieces(pieces, picture, 1), area, image);
    return { mask, doubt: await doubtOf(cv, mask, maskArea(pieces) - maskArea(mask), changes, hints) };
  };
  const found = await foundIn(picture);
  if (!found.doubt) return found;
  // Where a pale toy meets a pale wall, the background seems to go on into it, and only its marks are found.
  const faint = await foundIn({ ...picture, faint: true });
  return maskArea(faint.mask) > MUCH_LARGER * maskArea(found.mask)
    ? { mask: faint.mask, doubt: faint.doubt ?? 'its outline is faint' }
    : found;
}

function sizeOf({ width, height }: RgbImage | Plane): { width: number; height: number } {
  return { width, height };
}

function placeOf(pixel: number, { width }: Plane): Pixel {
  return { x: (pixel % width) + 0.5, y: Math.floor(pixel / width) + 0.5 };
}

function pictureOf(footage: Footage, area: Rectangle, points: Pixel[], leaveOut?: Mask): Picture {
  const image = cropped(footage.image, area);
  const { cues } = footage;
  const unwanted = leaveOut && cropped(leaveOut, area).data;
  const known = planeOf(image, (pixel) => (unwanted?.[pixel] ? -1 : 0));
  const moves = planeOf(image, (pixel) => (unwanted?.[pixel] ? 0 : cues.moves.data[pixel]));
  for (const { x, y } of points.filter((point) => isInside(point, image)))
    known.data[Math.floor(y) * image.width + Math.floor(x)] = 1;
  return { ...cues, moves, known, channels: logChannels(image), faint: false };
}

function cutInBox(cv: OpenCv, picture: Picture, box: Rectangle): Mask {
  const { moves, stays, known } = picture;
  // 1 in the middle, and 0 at the sides, where hands and the background are most likely.
  const centrality = planeOf(moves, (pixel) => {
    const place = placeOf(pixel, moves);
    const [x, y] = [(place.x - box.x) / box.width, (place.y - box.y) / box.height];
    return (16 * Math.max(0, x * (1 - x)) * Math.max(0, y * (1 - y))) ** 2;
  }).data;
  const marked = dilated(cv, known, POINT_RADIUS).data;
  const likely = (pixel: number): number =>
    0.15 * (1 - stays.data[pixel]) + moves.data[pixel] + Math.max(0, marked[pixel]);
  return cutWithin(cv, picture, enlarge(box, BOX_SLACK, moves), {
    object: planeOf(moves, (pixel) => centrality[pixel] * likely(pixel)),
    background: planeOf(moves, (pixel) => (centrality[pixel] > 0 ? stays.data[pixel] * (1 - moves.data[pixel]) : 1)),
  });
}

/** A rough cut of the whole picture says where to make a fine one. */
function cutAnywhere(cv: OpenCv, picture: Picture, points: Pixel[]): Mask {
  const whole = { x: 0, y: 0, ...sizeOf(picture.moves) };
  // With keypoints, what moves far from all of them is something else.
  const extent = points.length > 1 ? boundingRectangle(points) : whole;
  const reach = Math.max(extent.width, extent.height, Math.min(whole.width, whole.height) / 4) / 2;
  const marked = dilated(cv, picture.known, POINT_RADIUS).data;
  const likely = planeOf(whole, (pixel) => {
    const moves = picture.moves.data[pixel];
    const isNear = (point: Pixel): boolean => pixelDistance(point, placeOf(pixel, picture.moves)) < reach;
    return marked[pixel] > 0 ? 1 : moves > 0 && (points.length === 0 || points.some(isNear)) ? moves : 0;
  });
  const samplesOf = (object: Plane): Samples => {
    const near = dilated(cv, object, NEAR_MOTION).data;
    return { object, background: planeOf(whole, (pixel) => 1 - Math.min(1, near[pixel])) };
  };
  const rough = cutWithin(cv, picture, whole, samplesOf(likely));
  if (maskArea(rough) === 0) return rough;

  const intruding = intrudersIn(cv, picture, rough);
  const kept = { ...rough, data: rough.data.map((inside, pixel) => inside & ~intruding[pixel]) };
  const { object, background } = samplesOf(
    planeOf(whole, (pixel) => (intruding[pixel] ? 0 : kept.data[pixel] + likely.data[pixel])),
  );
  const known = planeOf(whole, (pixel) => picture.known.data[pixel] || -intruding[pixel]);
  return cutWithin(cv, { ...picture, known }, enlarge(boundsOfMask(kept), BEYOND_ROUGH_CUT, whole), {
    object,
    background: planeOf(whole, (pixel) => Math.max(background.data[pixel], intruding[pixel])),
  });
}

/** 1 for the pixels of a cut that look like the part of it on the picture's rim: an arm, a stick or a gripper. */
function intrudersIn(cv: OpenCv, { channels, moves }: Picture, cut: Mask): Uint8Array {
  const { width, height } = cut;
  const entering = cut.data.map((inside, pixel) => {
    const { x, y } = placeOf(pixel, moves);
    return Number(inside && Math.min(x, y, width - x, height - y) < RIM * Math.min(width, height));
  });
  if (!entering.includes(1)) return entering;
  const appearance = new Appearance(cv, channels);
  const [onRim, inCut] = [entering, cut.data].map((weights) => appearance.sharesOf(weights, 0.3));
  const alike = cut.data.map((inside, pixel) => Number(inside && onRim[pixel] > inCut[pixel] / 2));
  return maskArea({ ...cut, data: alike }) < MOST_INTRUDING * maskArea(cut) ? alike : alike.fill(0);
}

/** The cut of an object that lies within `bounds`, at the picture's size. */
function cutWithin(cv: OpenCv, picture: Picture, bounds: Rectangle, samples: Samples): Mask {
  const { channels, moves, stays, known, faint } = picture;
  const crop = enlarge(bounds, BACKGROUND_MARGIN, known);
  const size = fitWithin(crop, LONGEST_SIDE);
  const part = (plane: Plane): Plane => resampled(cv, plane, crop, size);
  const bounded = planeOf(known, (pixel) => {
    const { x, y } = placeOf(pixel, known);
    return isInside({ x: x - bounds.x, y: y - bounds.y }, bounds) ? known.data[pixel] : -1;
  });
  const cut = cutObject(
    cv,
    { channels: channels.map(part), moves: part(moves), stays: part(stays), known: part(bounded), faint },
    { object: part(samples.object), background: part(samples.background) },
  );
  return uncropped(resizeMask(cut, crop), crop, known);
}
