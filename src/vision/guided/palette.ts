import { isInside, type Pixel, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { changeAt } from '../segmentation/change.js';
import { ColorModel } from '../segmentation/color-model.js';

/** A colour rarer than this in both the object and the background is of neither: a finger, or a stick. */
const RARE_SHARE = 2e-5;

/** What the places in one frame show. */
export interface Sides {
  /** How likely a place is each of these, from 0 to 1. */
  at: (pixel: Pixel) => { object: number; background: number };
  /** In levels, from the background that the rest frame shows there. Undefined where that, or a mask, shows the object. */
  changeAt: (pixel: Pixel) => number | undefined;
}

/** Tells the object from the background by colour, as they are in the rest frame. */
export class Palette {
  private readonly object: ColorModel;
  private readonly background: ColorModel;

  constructor(
    private readonly restImage: RgbImage,
    private readonly restMask: Mask,
  ) {
    this.object = new ColorModel(restImage, (pixel) => restMask.data[pixel] === 1);
    this.background = new ColorModel(restImage, (pixel) => restMask.data[pixel] === 0);
  }

  /** @param mask the user's, of this frame. It settles all but whether what is not the object lies in front of it. */
  sidesIn(image: RgbImage, mask?: Mask): Sides {
    const indexOf = ({ x, y }: Pixel): number => Math.floor(y) * image.width + Math.floor(x);
    return {
      at: (pixel) => {
        if (!isInside(pixel, image)) return { object: 0, background: 0 };
        const index = indexOf(pixel);
        if (mask?.data[index]) return { object: 1, background: 0 };
        const object = this.object.shareOf(index, image);
        const background = this.background.shareOf(index, image);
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
}
