import type { Pixel } from '../image.js';

/** Where a point was seen in one frame. */
export interface Sighting extends Pixel {
  /** The expected error, in pixels. */
  deviation: number;
}

/** One material point through the frames. */
export interface Track {
  name: string;
  /** Whether the user marked it, or the tracker chose it. */
  origin: 'marked' | 'found';
  /** One entry for each frame of the clip: undefined where the point is hidden or lost. */
  sightings: (Sighting | undefined)[];
  /** What no fit may see, because errors are measured on it: the whole track, or its sightings in some frames. */
  keptOut?: 'whole' | boolean[];
}

/** The frame in which a track is first seen, or -1. */
export function firstFrameOf(track: Track): number {
  return track.sightings.findIndex((sighting) => sighting !== undefined);
}

/** The frames in which at least `fewest` of the tracks are seen. */
export function framesSeen(tracks: Track[], fewest: number = 1): number[] {
  const frames = [...tracks[0].sightings.keys()];
  return frames.filter((frame) => tracks.filter(({ sightings }) => sightings[frame]).length >= fewest);
}
