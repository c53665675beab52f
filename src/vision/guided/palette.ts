import { isInside, type Pixel, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { ColorModel } from '../segmentation/color-model.js';

/** A colour rarer than this in both the object and the background is of neither: a finger, or a stick. */
const RARE_SHARE = 2e-5;

/** Tells the object from the background by colour, as they are in the rest frame. */
export class Palette {
  private readonly object: ColorModel;
  private readonly background: ColorModel;

  constructor(image: RgbImage, mask: Mask) {
    this.object = new ColorModel(image, (pixel) => mask.data[pixel] === 1);
    this.background = new ColorModel(image, (pixel) => mask.data[pixel] === 0);
  }

  /** How likely a pixel is to show each, from 0 to 1. */
  classify(image: RgbImage, pixel: Pixel): { object: number; background: number } {
    if (!isInside(pixel, image)) return { object: 0, background: 0 };
    const index = Math.floor(pixel.y) * image.width + Math.floor(pixel.x);
    const [object, background] = [this.object.shareOf(index, image), this.background.shareOf(index, image)];
    const total = object + background + RARE_SHARE;
    return { object: object / total, background: background / total };
  }
}
