import { isInside, type Pixel, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { ColorModel } from '../segmentation/color-model.js';

/** A colour rarer than this in both the object and the background is of neither: a finger, or a stick. */
const RARE_SHARE = 2e-5;

/** How likely a place in one frame is to show each, from 0 to 1. */
export type Sides = (pixel: Pixel) => { object: number; background: number };

/** Tells the object from the background by colour, as they are in the rest frame. */
export class Palette {
  private readonly object: ColorModel;
  private readonly background: ColorModel;

  constructor(image: RgbImage, mask: Mask) {
    this.object = new ColorModel(image, (pixel) => mask.data[pixel] === 1);
    this.background = new ColorModel(image, (pixel) => mask.data[pixel] === 0);
  }

  /** @param mask the user's, of this frame. It settles all but whether what is not the object lies in front of it. */
  sidesIn(image: RgbImage, mask?: Mask): Sides {
    return (pixel) => {
      if (!isInside(pixel, image)) return { object: 0, background: 0 };
      const index = Math.floor(pixel.y) * image.width + Math.floor(pixel.x);
      if (mask?.data[index]) return { object: 1, background: 0 };
      const [object, background] = [this.object.shareOf(index, image), this.background.shareOf(index, image)];
      const total = object + background + RARE_SHARE;
      return mask
        ? { object: 0, background: (object + background) / total }
        : { object: object / total, background: background / total };
    };
  }
}
