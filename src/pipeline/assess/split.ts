import type { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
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
 * Keeps out whole tracks of the tracker's own where there are enough of them, since the same point in the next frame
 * would give the answer away. Otherwise it keeps out single sightings, as every point is needed.
 */
export function splitEvidence(all: Track[], random: Random): Evidence {
  const found = range(all.length).filter((i) => all[i].origin === 'found');
  const count = Math.floor(HELD_OUT_SHARE * found.length);
  const byTrack = count >= FEWEST_HELD_OUT_TRACKS;
  const chosen = new Set(
    random
      .permutation(found.length)
      .slice(0, count)
      .map((i) => found[i]),
  );
  const isOut = all.map((track, i) => {
    const first = firstFrameOf(track);
    return track.sightings.map((_, frame) =>
      byTrack ? chosen.has(i) : frame > first && random.uniform() < HELD_OUT_SHARE,
    );
  });
  const part = (out: boolean): Track[] =>
    all.map((track, i) => ({
      ...track,
      sightings: track.sightings.map((sighting, frame) => (isOut[i][frame] === out ? sighting : undefined)),
    }));
  const seen = framesSeen(all);
  return {
    all,
    training: byTrack ? part(false) : part(false).map((track) => bridgeGaps(track, seen)),
    heldOut: part(true),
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
