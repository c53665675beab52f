import sharp from 'sharp';
import { markup, type Markup } from '../../../formats/markup.js';
import type { RgbImage } from '../../../vision/image.js';
import type { Mask } from '../../../vision/masks/mask.js';
import type { Highlight } from '../highlights.js';

const WIDEST = 1200;
/** How bright the picture stays outside the mask. */
const DIMMED = 0.25;

export function maskStill({ data, ...size }: RgbImage, mask: Mask, frame: number): Promise<Markup> {
  const dimmed = data.map((value, i) => (mask.data[Math.floor(i / 3)] ? value : DIMMED * value));
  return still({ ...size, data: dimmed }, `The mask in the rest frame, ${frame}. Only the object should be bright.`);
}

export function overlayStills(highlights: Highlight[]): Promise<Markup[]> {
  return Promise.all(highlights.map(({ image, caption }) => still(image, caption)));
}

async function still({ width, height, data }: RgbImage, caption: string): Promise<Markup> {
  const jpeg = await sharp(data, { raw: { width, height, channels: 3 } })
    .resize({ width: WIDEST, withoutEnlargement: true })
    .jpeg({ quality: 85 })
    .toBuffer();
  return markup`<figure><img alt="${caption}" src="data:image/jpeg;base64,${jpeg.toString('base64')}"><figcaption>${caption}</figcaption></figure>`;
}
