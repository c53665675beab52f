import type { Random } from '../../numerics/random.js';
import { pixelDistance } from '../../vision/image.js';
import { firstFrameOf, framesSeen, type Track } from '../../vision/tracking/track.js';

/** The same tracks three times over: with all their sightings, those to train on, and those to measure the error on. */
export interface Evidence {
  all: Track[];
  training: Track[];
  heldOut: Track[];
}

const HELD_OUT_SHARE = 0.1;
const FEWEST_HELD_OUT_TRACKS = 3;
/** The most marked frames in a row that a point's absence is bridged over. */
const LONGEST_GAP = 2;
/** A point within a gap is expected to stray from the straight path by this share of its length. */
const BRIDGE_ERROR = 0.25;

/**
 * The one split of a run, made before anything is fitted. It keeps out whole tracks of the tracker's own where there are
 * enough of them, since the same point in the next frame would give the answer away. Otherwise it keeps out single
 * sightings, as every point is needed.
 */
export function keepOutTestPoints(tracks: Track[], random: Random): Track[] {
  const found = tracks.filter((track) => track.origin === 'found' && firstFrameOf(track) >= 0);
  const count = Math.floor(HELD_OUT_SHARE * found.length);
  const chosen = new Set(
    random
      .permutation(found.length)
      .slice(0, count)
      .map((i) => found[i]),
  );
  return tracks.map((track) => {
    if (count >= FEWEST_HELD_OUT_TRACKS) return chosen.has(track) ? { ...track, keptOut: 'whole' } : track;
    const first = firstFrameOf(track);
    return { ...track, keptOut: track.sightings.map((_, frame) => frame > first && random.uniform() < HELD_OUT_SHARE) };
  });
}

export function isKeptOut({ keptOut }: Pick<Track, 'keptOut'>, frame: number): boolean {
  return keptOut === 'whole' || (keptOut?.[frame] ?? false);
}

/** Parts the sightings as the split says. Tracks that were added since are trained on. */
export function evidenceOf(all: Track[]): Evidence {
  const part = ({ keptOut, ...track }: Track, out: boolean): Track => ({
    ...track,
    sightings: track.sightings.map((sighting, frame) => (isKeptOut({ keptOut }, frame) === out ? sighting : undefined)),
  });
  const seen = framesSeen(all);
  return {
    all,
    training: all.map((track) =>
      Array.isArray(track.keptOut) ? bridgeGaps(part(track, false), seen) : part(track, false),
    ),
    heldOut: all.map((track) => part(track, true)),
  };
}

/** Among few points, a limb whose only point is missing would spring back to rest, so short gaps are interpolated. */
function bridgeGaps(track: Track, frames: number[]): Track {
  const sightings = [...track.sightings];
  let last = -1;
  frames.forEach((frame, i) => {
    const to = track.sightings[frame];
    if (!to) return;
    const from = last >= 0 && i - last - 1 <= LONGEST_GAP && track.sightings[frames[last]];
    if (from) {
      const deviation = 2 * to.deviation + BRIDGE_ERROR * pixelDistance(from, to);
      for (const between of frames.slice(last + 1, i)) {
        const share = (between - frames[last]) / (frame - frames[last]);
        sightings[between] = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y), deviation };
      }
    }
    last = i;
  });
  return { ...track, sightings };
}
