import type { Warn } from '../../errors.js';
import { sum } from '../../numerics/statistics.js';
import type { Pixel } from '../../vision/image.js';
import type { Mask } from '../../vision/masks/mask.js';
import type { Track } from '../../vision/tracking/track.js';
import { maskAt, maskedFrames, type ClipMasks } from './masks.js';

/** How far a mask's edge may be off: a share of the longer side, and at least some pixels. */
const MARGIN = { share: 0.005, pixels: 2 };
/** Slipped and covered points make up a smaller share of the sightings than this. */
const MOST_OUTSIDE = 0.25;

/** The tracks in the same order, with the tracker's own points unseen where they lie clearly outside a frame's mask. */
export function withinMasks(tracks: Track[], masks: ClipMasks | undefined): Track[] {
  if (!masks) return tracks;
  const kept = tracks.map((track) => ({ ...track, sightings: [...track.sightings] }));
  const found = kept.filter(({ origin }) => origin === 'found');
  for (const frame of masks.frames.keys()) {
    const mask = maskAt(masks, frame);
    if (!mask) continue;
    for (const { sightings } of found) {
      const sighting = sightings[frame];
      if (sighting && !isNear(mask, sighting)) sightings[frame] = undefined;
    }
  }
  return kept;
}

/** Masks of other frames or of another take have the right count and size, and show only in this. */
export function warnOfStrayMasks(tracks: Track[], masks: ClipMasks | undefined, warn: Warn): void {
  if (!masks) return;
  const frames = maskedFrames(masks);
  const found = tracks.filter(({ origin }) => origin === 'found');
  const seen = (some: Track[]): number =>
    sum(some.map(({ sightings }) => frames.filter((frame) => sightings[frame]).length));
  const outside = 1 - seen(withinMasks(found, masks)) / seen(found);
  if (outside > MOST_OUTSIDE) {
    warn(
      `${Math.round(100 * outside)}% of the tracked positions lie outside their frame's --mask, and are not used. ` +
        'Check that the masks are of this video, frame for frame.',
    );
  }
}

function isNear({ width, height, data }: Mask, { x, y }: Pixel): boolean {
  const margin = Math.max(MARGIN.pixels, MARGIN.share * Math.max(width, height));
  for (let row = Math.max(0, Math.floor(y - margin)); row < Math.min(height, y + margin); row++) {
    for (let column = Math.max(0, Math.floor(x - margin)); column < Math.min(width, x + margin); column++)
      if (data[row * width + column]) return true;
  }
  return false;
}
