import { isInside, type Pixel, type Rectangle, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { widened } from '../masks/regions.js';
import { changeAt } from '../segmentation/change.js';
import { ColorModel } from '../segmentation/color-model.js';
import { findIntruders } from './intruders.js';

/** A colour rarer than this in both the object and the background is of neither: a finger, or a stick. */
const RARE_SHARE = 2e-5;
/** A place keeps its colour to about this many levels, so that this share of its pictures falls in one bin of colour. */
const KEPT = { noise: 4, share: 0.3 };
/** In pixels: how far the object may reach beyond its mask. */
const MASK_ERROR = 2;

/** What the places in one frame show. */
export interface Sides {
  /** How likely a place is each of these, from 0 to 1. */
  at: (pixel: Pixel) => { object: number; background: number };
  /** In levels, from the background that the rest frame shows there. Undefined where that, or a mask, shows the object. */
  changeAt: (pixel: Pixel) => number | undefined;
}

/** Tells the object from the background by colour, as they are in the rest frame, and both from what comes in later. */
export class Palette {
  private readonly object: ColorModel;
  private readonly background: ColorModel;
  /** Where the rest frame may not show the background. */
  private readonly hidden: Mask;

  constructor(
    private readonly restImage: RgbImage,
    private readonly restMask: Mask,
  ) {
    this.object = new ColorModel(restImage, (pixel) => restMask.data[pixel] === 1);
    this.background = new ColorModel(restImage, (pixel) => restMask.data[pixel] === 0);
    this.hidden = widened(restMask, MASK_ERROR);
  }

  /**
   * @param expected about where the object is
   * @param mask the user's, of this frame. It settles all but whether what is not the object lies in front of it.
   */
  sidesIn(image: RgbImage, expected: Rectangle, mask?: Mask): Sides {
    const intruders = findIntruders(this.restImage, image, expected, this.object);
    const indexOf = ({ x, y }: Pixel): number => Math.floor(y) * image.width + Math.floor(x);
    return {
      at: (pixel) => {
        if (!isInside(pixel, image)) return { object: 0, background: 0 };
        const index = indexOf(pixel);
        if (mask?.data[index]) return { object: 1, background: 0 };
        if (intruders.data[index]) return { object: 0, background: 0 };
        const object = this.object.shareOf(index, image);
        const background = this.backgroundShareOf(index, image);
        const total = object + background + RARE_SHARE;
        return mask
          ? { object: 0, background: (object + background) / total }
          : { object: object / total, background: background / total };
      },
      changeAt: (pixel) => {
        const index = indexOf(pixel);
        const isBackground = isInside(pixel, image) && !mask?.data[index] && !this.restMask.data[index];
        return isBackground ? changeAt(index, this.restImage, image) : undefined;
      },
    };
  }

  /** A place that looks as it did is the background still, even if the object has that colour too. */
  private backgroundShareOf(index: number, image: RgbImage): number {
    const anywhere = this.background.shareOf(index, image);
    // The rest frame would vouch for any outline that its mask has, even one through a shadow.
    if (image === this.restImage || this.hidden.data[index]) return anywhere;
    return anywhere + KEPT.share * Math.exp(-((changeAt(index, this.restImage, image) / KEPT.noise) ** 2) / 2);
  }
}
