import type { RgbImage } from '../../vision/image.js';
import type { FrameRecord } from './frame-records.js';

/** A frame of the overlay that says much. */
export interface Highlight {
  image: RgbImage;
  caption: string;
}

/** The frames of the largest motion and the largest error, by their places in the clip, with their captions. */
export function highlightCaptions(records: FrameRecord[]): Map<number, string> {
  const largest = (measure: (record: FrameRecord) => number | undefined): number =>
    records.reduce((best, record, i) => ((measure(record) ?? 0) > (measure(records[best]) ?? 0) ? i : best), 0);
  const moved = largest((record) => record.standingStill);
  const missed = largest((record) => record.heldOut ?? record.fitted);
  const captioned = (index: number, reason: string): [number, string] => [
    index,
    `Frame ${records[index].frame}: ${reason}.`,
  ];
  return new Map(
    moved === missed
      ? [captioned(moved, 'the largest motion, and the largest error')]
      : [captioned(moved, 'the largest motion'), captioned(missed, 'the largest error')],
  );
}
