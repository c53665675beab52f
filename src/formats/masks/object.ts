import { InputError } from '../../errors.js';
import type { Mask } from '../../vision/masks/mask.js';
import {
  above,
  backgroundOf,
  borderOf,
  contrastAt,
  contrastTo,
  holdsLabels,
  largest,
  NOISE_LEVELS,
  opaquePart,
  type MaskPicture,
} from '../mask-picture.js';
import { cutOutIn } from './cut-out.js';
import { paintsIn } from './paints.js';

/** Without compression, noise is what stays under this share of the greatest contrast. */
const LOSSLESS_NOISE = 0.1;
/** The share of the border that a plain background holds at the least. */
const LEAST_BORDER = 1 / 3;

/**
 * The one object in a picture of a series: a label, a flat colour, or a cut-out of the video on a plain background.
 * @param name what to call the picture in a message
 */
export function objectIn(picture: MaskPicture, name: string): Mask {
  const { mask, paints } = segment(picture, name);
  if (paints.length <= 1) return mask;
  const colors = paints.map((paint) => `(${paint.join(', ')})`);
  throw new InputError(
    `The mask ${name} marks ${paints.length} objects, with ids or colours such as ${colors[0]} and ${colors[1]}. ` +
      "Save your object's masks alone, as SAM 2 does with --per_obj_png_file.",
  );
}

function segment(picture: MaskPicture, name: string): { mask: Mask; paints: number[][] } {
  const opaque = opaquePart(picture);
  if (opaque) return { mask: opaque, paints: paintsIn(picture, opaque) };

  const background = backgroundOf(picture);
  const contrast = contrastTo(picture, background);
  const noise = holdsLabels(picture, contrast)
    ? 0
    : picture.isLossy
      ? NOISE_LEVELS
      : LOSSLESS_NOISE * largest(contrast);
  const rough = above(picture, contrast, noise);
  const paints = paintsIn(picture, rough);
  if (noise === 0 || paints.length > 1) return { mask: rough, paints };
  if (paints.length === 1) {
    const paintContrast = contrastAt({ rgba: Uint16Array.from(paints[0]) }, 0, background);
    return { mask: above(picture, contrast, paintContrast / 2), paints };
  }

  const border = borderOf(picture);
  if (border.filter((pixel) => !rough.data[pixel]).length < LEAST_BORDER * border.length) {
    throw new InputError(
      `The mask ${name} has no plain background: it looks like the footage, or an overlay on it. ` +
        'Save the object as white on black.',
    );
  }
  return { mask: cutOutIn(rough, contrast), paints };
}
