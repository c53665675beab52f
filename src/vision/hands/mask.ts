import type { RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { connectedRegions, widened } from '../masks/regions.js';
import { ColorModel } from '../segmentation/color-model.js';
import { palmLength, type Hand } from './landmarks.js';
import { bonesOf, distancesFrom, forearmOf } from './skeleton.js';
import { dominantTint } from './tint.js';

/** Distances from the bones, in palm lengths. Within this, a pixel is of the hand unless something hides it. */
const FINGER_RADIUS = 0.11;
/** The flesh, and the error of the landmarks of a curled hand, stay within this. */
const HAND_REACH = 0.5;
const FOREARM_REACH = 0.7;
/** The band out to here teaches the colours of what is not the hand. */
const SURROUNDINGS_REACH = 1.3;

/** How many times more common in the skin than around it a colour must be, on a finger's bone and off it. */
const RATIO_ON_BONES = 0.5;
const RATIO_OFF_BONES = 3;
/** Holes below this area, in squared palm lengths, are nails, rings and creases. */
const LARGEST_BLEMISH = 0.03;

export interface HandMaskOptions {
  /** Whether bare forearms count; true unless given. */
  forearms?: boolean;
  /** Pixels added all round; unless given, enough for the outline, where the skin's colour is blended with others. */
  margin?: number;
}
const BLENDED_OUTLINE = 2;

/**
 * What is visible of the hands and their forearms. The skeleton says where skin can be and teaches its colours, and
 * the colours decide, so that an object between or in front of the fingers stays out.
 */
export function handMask(image: RgbImage, hands: Hand[], options: HandMaskOptions = {}): Mask {
  const { forearms = true, margin = BLENDED_OUTLINE } = options;
  const { width, height } = image;
  const limbs = hands.flatMap((hand) => limbOf(image, hand) ?? []);
  const data = new Uint8Array(width * height);
  if (limbs.length === 0) return { width, height, data };
  const nearLimb = new Uint8Array(width * height).map((_, pixel) =>
    Number(limbs.some((limb) => mayCover(limb, pixel, true))),
  );
  for (const limb of limbs) {
    const skin = withoutBlemishes(joinedToBones(skinOf(image, limb, nearLimb, forearms), limb), limb);
    skin.data.forEach((inside, pixel) => (data[pixel] |= inside));
  }
  return widened({ width, height, data }, margin);
}

interface Limb {
  /** In pixels; the distances are in these units. */
  palm: number;
  fromBones: Float32Array;
  fromForearm: Float32Array;
  hasTint: (pixel: number) => boolean;
}

/** Undefined for a hand with no bone in the picture. */
function limbOf(image: RgbImage, hand: Hand): Limb | undefined {
  const palm = palmLength(hand);
  const fromBones = distancesFrom(bonesOf(hand), image, palm, SURROUNDINGS_REACH);
  const onBones: number[] = [];
  fromBones.forEach((distance, pixel) => distance < FINGER_RADIUS && onBones.push(pixel));
  if (onBones.length === 0) return undefined;
  const hasTint = dominantTint(image, onBones);
  const fromForearm = distancesFrom([forearmOf(hand, image, hasTint)], image, palm, SURROUNDINGS_REACH);
  return { palm, fromBones, fromForearm, hasTint };
}

function mayCover({ fromBones, fromForearm }: Limb, pixel: number, forearm: boolean): boolean {
  return fromBones[pixel] < HAND_REACH || (forearm && fromForearm[pixel] < FOREARM_REACH);
}

function skinOf(image: RgbImage, limb: Limb, nearLimb: Uint8Array, forearm: boolean): Mask {
  const { fromBones, fromForearm, hasTint } = limb;
  const skin = new ColorModel(
    image,
    (pixel) => Math.min(fromBones[pixel], fromForearm[pixel]) < FINGER_RADIUS && hasTint(pixel),
  );
  const other = new ColorModel(
    image,
    (pixel) => !nearLimb[pixel] && Math.min(fromBones[pixel], fromForearm[pixel]) < SURROUNDINGS_REACH,
  );
  const data = nearLimb.map((near, pixel) => {
    if (!near || !mayCover(limb, pixel, forearm)) return 0;
    const ratio = fromBones[pixel] < FINGER_RADIUS ? RATIO_ON_BONES : RATIO_OFF_BONES;
    return Number(skin.shareOf(pixel) > ratio * other.shareOf(pixel));
  });
  return { width: image.width, height: image.height, data };
}

function joinedToBones(mask: Mask, { fromBones }: Limb): Mask {
  const { labels } = connectedRegions(mask);
  const joined = new Set(labels.filter((label, pixel) => label >= 0 && fromBones[pixel] < FINGER_RADIUS));
  return { ...mask, data: mask.data.map((inside, pixel) => Number(inside && joined.has(labels[pixel]))) };
}

function withoutBlemishes(mask: Mask, { palm }: Limb): Mask {
  const { labels, areas } = connectedRegions({ ...mask, data: mask.data.map((inside) => 1 - inside) });
  const largest = LARGEST_BLEMISH * palm ** 2;
  return { ...mask, data: mask.data.map((inside, pixel) => Number(inside || areas[labels[pixel]] < largest)) };
}
