import { clamp, median, sum } from '../../numerics/statistics.js';
import { pixelDistance, type Pixel } from '../image.js';
import { covers, type Mask } from '../masks/mask.js';
import type { Track } from '../tracking/track.js';

/** A frame in which hands were looked for. The mask is empty if there were none. */
export interface HandKeyframe {
  frame: number;
  mask: Mask;
  fingertips: Pixel[];
}

/** A fingertip `gap` pixels from a track. In the rest frame the track is at `rest`, and the fingertip would be at `place`. */
interface Touch {
  rest: Pixel;
  place: Pixel;
  gap: number;
}

/** A fingertip touches within this share of the object's extent from a track, as tracks keep clear of the outline. */
const TOUCH_SHARE = 0.08;
/** Where tracks are sparse, it touches within this many of their usual spacings, but never beyond the last share. */
const TOUCH_SPACINGS = 1.5;
const LARGEST_TOUCH_SHARE = 0.2;

/**
 * A track without its sightings under a hand. Each keyframe speaks for the frames that are nearest to it. A hidden
 * point cannot be followed, so a track under a hand in two keyframes running is following the hand, and ends there.
 *
 * @param start the frame from which the track was followed both ways
 */
export function clearOfHands(track: Track, keyframes: HandKeyframe[], start: number): Track {
  const sorted = keyframes.toSorted((a, b) => a.frame - b.frame);
  const covered = sorted.map(({ frame, mask }) => covers(mask, track.sightings[frame]));
  const isLatched = (key: number): boolean =>
    covered[key] && (sorted[key].frame === start || covered[key + Math.sign(sorted[key].frame - start)]);
  const sightings = track.sightings.map((sighting, frame) => {
    const nearest = indexOfLeast(sorted.map((keyframe) => Math.abs(keyframe.frame - frame)));
    if (!sighting || nearest < 0) return sighting;
    const passed = (key: number): boolean => (sorted[key].frame - start) * (frame - sorted[key].frame) >= 0;
    if (sorted.some((_, key) => passed(key) && isLatched(key))) return undefined;
    if (frame === start) return sighting;
    // A track that is lost before the keyframe may have been lost to the hand, so its own place is tested instead.
    const { mask, frame: keyframe } = sorted[nearest];
    return covers(mask, track.sightings[keyframe] ?? sighting) ? undefined : sighting;
  });
  return { ...track, sightings };
}

/**
 * The places that fingertips touch, in the rest frame, the closest first. A fingertip is carried there by the track that it
 * comes next to, so a place may lie a little outside the object.
 */
export function touchedPlaces(tracks: Track[], keyframes: HandKeyframe[], restFrame: number): Pixel[] {
  const atRest = tracks.flatMap(({ sightings }) => sightings[restFrame] ?? []);
  if (atRest.length < 2) return [];
  const reach = touchingDistance(atRest);
  const touches = keyframes.flatMap(({ frame, fingertips }) =>
    fingertips.flatMap((fingertip) => {
      const candidates = tracks.flatMap(({ sightings }): Touch[] => {
        const [now, rest] = [sightings[frame], sightings[restFrame]];
        if (!now || !rest) return [];
        const place = { x: rest.x + fingertip.x - now.x, y: rest.y + fingertip.y - now.y };
        return [{ rest, place, gap: pixelDistance(now, fingertip) }];
      });
      const nearest = candidates.at(indexOfLeast(candidates.map(({ gap }) => gap)));
      return nearest && nearest.gap <= reach ? [nearest] : [];
    }),
  );
  const groups: Touch[][] = [];
  for (const touch of touches.sort((a, b) => a.gap - b.gap)) {
    const group = groups.find(([closest]) => pixelDistance(touch.rest, closest.rest) <= reach);
    if (group) group.push(touch);
    else groups.push([touch]);
  }
  return groups.map(middleOf);
}

/** The closer a fingertip is to a track, the likelier it is one of those that hold on. */
function middleOf(touches: Touch[]): Pixel {
  const weights = touches.map(({ gap }) => 1 / (1 + gap ** 2));
  const along = (axis: 'x' | 'y'): number =>
    sum(touches.map(({ place }, i) => weights[i] * place[axis])) / sum(weights);
  return { x: along('x'), y: along('y') };
}

function touchingDistance(points: Pixel[]): number {
  const gaps = points.map((point, i) => points.filter((_, j) => j !== i).map((other) => pixelDistance(point, other)));
  const extent = Math.max(...gaps.map((row) => Math.max(...row)));
  const spacing = median(gaps.map((row) => Math.min(...row)));
  return clamp(TOUCH_SPACINGS * spacing, TOUCH_SHARE * extent, LARGEST_TOUCH_SHARE * extent);
}

function indexOfLeast(values: number[]): number {
  return values.indexOf(Math.min(...values));
}
