import sharp from 'sharp';
import { markup, type Markup } from '../../../formats/markup.js';
import { openVideo, readFrames } from '../../../formats/video/read.js';
import type { RgbImage } from '../../../vision/image.js';
import type { Mask } from '../../../vision/masks/mask.js';
import type { FrameRecord } from '../frame-records.js';

const WIDEST = 1200;
/** How bright the picture stays outside the mask. */
const DIMMED = 0.25;

export function maskStill({ data, ...size }: RgbImage, mask: Mask, frame: number): Promise<Markup> {
  const dimmed = data.map((value, i) => (mask.data[Math.floor(i / 3)] ? value : DIMMED * value));
  return still({ ...size, data: dimmed }, `The mask in the rest frame, ${frame}. Only the object should be bright.`);
}

/** The frames of overlay.mp4 that say most: those of the largest motion and the largest error. */
export async function overlayStills(path: string, records: FrameRecord[]): Promise<Markup[]> {
  const largest = (measure: (record: FrameRecord) => number | undefined): number =>
    records.reduce((best, record, i) => ((measure(record) ?? 0) > (measure(records[best]) ?? 0) ? i : best), 0);
  const chosen = [
    { index: largest((record) => record.standingStill), reason: 'the largest motion' },
    { index: largest((record) => record.heldOut ?? record.fitted), reason: 'the largest error' },
  ];
  const overlay = await openVideo(path, () => undefined);
  const stills: Markup[] = [];
  for (const start of new Set(chosen.map(({ index }) => index))) {
    const reasons = chosen.filter(({ index }) => index === start).map(({ reason }) => reason);
    for await (const image of readFrames(overlay, { range: { start, end: start + 1 } }))
      stills.push(await still(image, `Frame ${records[start].frame}: ${reasons.join(', and ')}.`));
  }
  return stills;
}

async function still({ width, height, data }: RgbImage, caption: string): Promise<Markup> {
  const jpeg = await sharp(data, { raw: { width, height, channels: 3 } })
    .resize({ width: WIDEST, withoutEnlargement: true })
    .jpeg({ quality: 85 })
    .toBuffer();
  return markup`<figure><img alt="${caption}" src="data:image/jpeg;base64,${jpeg.toString('base64')}"><figcaption>${caption}</figcaption></figure>`;
}
