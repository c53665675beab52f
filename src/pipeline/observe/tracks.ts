import { InputError } from '../../errors.js';
import { quantile } from '../../numerics/statistics.js';
import { pixelDistance, toGray, type RgbImage } from '../../vision/image.js';
import type { Mask } from '../../vision/masks/mask.js';
import { widened } from '../../vision/masks/regions.js';
import { loadOpenCv, type OpenCv } from '../../vision/opencv.js';
import { CarriedKeypoint } from '../../vision/tracking/carry.js';
import { findCorners } from '../../vision/tracking/corners.js';
import { withoutGlints } from '../../vision/tracking/glints.js';
import type { Sighting, Track } from '../../vision/tracking/track.js';
import { Tracker } from '../../vision/tracking/tracker.js';
import type { Progress } from '../reporter.js';
import { clipFrames, framesBackFrom, type Clip } from './clip.js';

/** Three points fix only a rigid motion. */
const FEWEST_POINTS = 4;
/** With fewer corners than this, so many are added from within so many pixels of the object. */
const [FEWEST_CORNERS, MOST_BENDS, OUTLINE_REACH] = [12, 30, 4];
/** A point has moved if it is this many of its own deviations from where it was first seen. */
const MOVED_DEVIATIONS = 5;

export interface TrackingInput {
  /** The frame in which the points are chosen, and the object in it. */
  frame: number;
  mask: Mask;
  marks: Track[];
  /** The most points to add to the marks. */
  count: number;
}

/** Carries the marks through the clip, and follows corners of the object beside them, both ways from one frame. */
export async function trackClip(clip: Clip, input: TrackingInput, progress: Progress): Promise<Track[]> {
  const cv = await loadOpenCv();
  const { frame } = input;
  let done = 0;
  const onFrame = (): void => progress(Math.min(1, ++done / clip.frameCount));
  const marksWithin = (part: (sightings: Track['sightings']) => Track['sightings']): TrackingInput => ({
    ...input,
    marks: input.marks.map((track) => ({ ...track, sightings: part(track.sightings) })),
  });
  let tracks = await trackPoints(
    cv,
    clipFrames(clip, frame),
    marksWithin((sightings) => sightings.slice(frame)),
    onFrame,
  );
  if (frame > 0) {
    // Both passes start from the same picture, so they choose the same points.
    const earlier = await trackPoints(
      cv,
      framesBackFrom(clip, frame),
      marksWithin((sightings) => sightings.slice(0, frame + 1).reverse()),
      onFrame,
    );
    tracks = tracks.map((track, i) => ({
      ...track,
      sightings: [...earlier[i].sightings.slice(1).reverse(), ...track.sightings],
    }));
  }
  return withNames(tracks);
}

/** One pass over some frames, with the points chosen in the first. */
export async function trackPoints(
  cv: OpenCv,
  frames: AsyncIterable<RgbImage>,
  input: Omit<TrackingInput, 'frame'>,
  onFrame: () => void,
): Promise<Track[]> {
  let recorder: Recorder | undefined;
  let frame = 0;
  for await (const image of frames) {
    if (recorder) recorder.tracker.advance(toGray(image));
    recorder ??= startRecording(cv, image, input);
    recorder.record(frame++);
    onFrame();
  }
  return recorder?.tracks ?? [];
}

interface Recorder {
  tracker: Tracker;
  tracks: Track[];
  record(frame: number): void;
}

function startRecording(cv: OpenCv, picture: RgbImage, { mask, marks, count }: Omit<TrackingInput, 'frame'>): Recorder {
  const image = toGray(picture);
  const tracker = new Tracker(cv, image);
  const carried = marks.map((track) => new CarriedKeypoint(track, tracker));
  const corners = findCorners(cv, image, withoutGlints(cv, picture, mask), count);
  // An object with no texture at all still has the bends of its outline, which are followed against the background.
  const bends = corners.length < FEWEST_CORNERS ? findCorners(cv, image, widened(mask, OUTLINE_REACH), MOST_BENDS) : [];
  const followed = [
    ...corners.map((corner) => tracker.follow(corner, mask)),
    ...bends.map((bend) => tracker.follow(bend)),
  ];
  const found = followed.map((): Track => ({ name: '', origin: 'found', sightings: [] }));
  return {
    tracker,
    tracks: [...carried.map(({ track }) => track), ...found],
    record(frame: number): void {
      for (const keypoint of carried) keypoint.record(frame, frame === 0 ? mask : undefined);
      followed.forEach(({ sighting }, i) => found[i].sightings.push(sighting));
    },
  };
}

/** Drops the tracker's own points that were seen only once, and gives the others names that no keypoint has. */
export function withNames(tracks: Track[]): Track[] {
  const marked = tracks.filter(({ origin }) => origin === 'marked');
  let prefix = 'auto';
  while (marked.some(({ name }) => name.startsWith(prefix))) prefix += '_';
  const found = tracks.filter((track) => track.origin === 'found' && isSeenTwice(track));
  return [...marked, ...found.map((track, i) => ({ ...track, name: `${prefix}${i}` }))];
}

function isSeenTwice(track: Track): boolean {
  return track.sightings.filter(Boolean).length >= 2;
}

/** Refuses tracks from which no motion can be learnt. */
export function checkTracks(tracks: Track[], video: string, keypointsOnly: boolean): void {
  const usable = tracks.filter(isSeenTwice);
  if (usable.length < FEWEST_POINTS) {
    throw new InputError(
      keypointsOnly
        ? `Too few points: ${usable.length} keypoints are marked in two or more of the frames, and at least ${FEWEST_POINTS} are needed. Mark more, or leave out --keypoints-only.`
        : `Too few points: only ${usable.length} could be followed in ${video}, and at least ${FEWEST_POINTS} are needed. Mark keypoints (--annotations), or check the --box or --mask.`,
    );
  }
  const reaches = usable.map((track) => {
    const seen = track.sightings.filter((sighting) => sighting !== undefined);
    return seen.reduce(
      (most, sighting: Sighting) => Math.max(most, pixelDistance(sighting, seen[0]) / sighting.deviation),
      0,
    );
  });
  // A stray track or two moves in any video.
  if (quantile(reaches, 0.97) < MOVED_DEVIATIONS) {
    throw new InputError(
      `Nothing moves: the ${usable.length} points on the object stay where they are in ${video}. Check that the box, mask or keypoints are on the object, and that --frames covers its motion.`,
    );
  }
}
