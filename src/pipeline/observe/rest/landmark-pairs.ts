import { InputError } from '../../../errors.js';
import type { Landmark } from '../../../formats/landmarks.js';
import { quoted } from '../../../formats/text.js';
import { mean, sum } from '../../../numerics/statistics.js';
import { pixelDistance, type Pixel } from '../../../vision/image.js';
import { FEWEST_PAIRS, type Pair } from '../../../vision/placement/index.js';
import type { Sighting, Track } from '../../../vision/tracking/track.js';

const MOST_NAMES_LISTED = 8;
/** Noise alone exceeds this many deviations about once in a hundred times. */
const MOVED_DEVIATIONS = 2.5;

/** Each landmark with the keypoint of its name, averaged over the frames in which the object is as in the rest frame. */
export function pairLandmarks(landmarks: Landmark[], marks: Track[], frame: number, videoFrame: number): Pair[] {
  const byName = new Map(marks.map((track) => [track.name, track]));
  const seen = landmarks.flatMap(({ point, position }) => {
    const track = byName.get(point);
    return track?.sightings[frame] ? [{ track, position }] : [];
  });
  if (seen.length < FEWEST_PAIRS) throw new InputError(whyTooFew(landmarks, marks, seen.length, videoFrame));
  const tracks = seen.map(({ track }) => track);
  const frames = [frame, ...stillFrames(tracks, frame, 1), ...stillFrames(tracks, frame, -1)];
  return seen.map(({ track, position }) => ({
    name: track.name,
    position,
    pixel: meanPixel(frames.flatMap((still) => track.sightings[still] ?? [])),
  }));
}

export function listNames(names: string[]): string {
  const more = names.length - MOST_NAMES_LISTED;
  return (
    names
      .slice(0, MOST_NAMES_LISTED)
      .map((name) => quoted(name))
      .join(', ') + (more > 0 ? ` and ${more} more` : '')
  );
}

/** The marked frames after `rest`, or before it, up to the first in which the marks have moved. */
function stillFrames(tracks: Track[], rest: number, direction: 1 | -1): number[] {
  const frames: number[] = [];
  for (let frame = rest + direction; frame >= 0 && frame < tracks[0].sightings.length; frame += direction) {
    const moves = tracks.flatMap(({ sightings: { [rest]: from, [frame]: to } }) =>
      from && to ? [moveInDeviations(from, to)] : [],
    );
    if (hasMoved(moves)) break;
    if (moves.length >= FEWEST_PAIRS) frames.push(frame);
  }
  return frames;
}

function moveInDeviations(from: Sighting, to: Sighting): Pixel {
  const deviation = Math.hypot(from.deviation, to.deviation);
  return { x: (to.x - from.x) / deviation, y: (to.y - from.y) / deviation };
}

/** Whether the moves are too long for noise, whose squares sum to 2n give or take 2 sqrt(n), or too much alike. */
function hasMoved(moves: Pixel[]): boolean {
  if (moves.length === 0) return false;
  const root = Math.sqrt(moves.length);
  const excess = (sum(moves.map(({ x, y }) => x ** 2 + y ** 2)) - 2 * moves.length) / (2 * root);
  const drift = root * pixelDistance(meanPixel(moves), { x: 0, y: 0 });
  return Math.max(excess, drift) > MOVED_DEVIATIONS;
}

function meanPixel(pixels: Pixel[]): Pixel {
  return { x: mean(pixels.map(({ x }) => x)), y: mean(pixels.map(({ y }) => y)) };
}

function whyTooFew(landmarks: Landmark[], marks: Track[], paired: number, videoFrame: number): string {
  const need = `Placing the mesh takes at least ${FEWEST_PAIRS} landmarks with a keypoint of the same name`;
  if (landmarks.length < FEWEST_PAIRS)
    return `${need}, but --landmarks has only ${landmarks.length}. Add more, or give --camera.`;
  if (marks.length === 0)
    return `${need}, but there are no keypoints. Give them with --annotations, or leave out --landmarks.`;
  const [named, marked] = [landmarks.map(({ point }) => point), marks.map(({ name }) => name)];
  const unmarked = named.filter((name) => !marked.includes(name));
  const unplaced = marked.filter((name) => !named.includes(name));
  return [
    `${need} in the rest frame, but frame ${videoFrame} has ${paired}.`,
    ...(unmarked.length > 0 ? [`Landmarks with no keypoint: ${listNames(unmarked)}.`] : []),
    ...(unplaced.length > 0 ? [`Keypoints with no landmark: ${listNames(unplaced)}.`] : []),
    named.length - unmarked.length < FEWEST_PAIRS
      ? 'Use the same names in both files.'
      : 'Mark more of them in that frame, or give a --rest-frame in which they are marked.',
  ].join(' ');
}
