import type { Keypoint } from '../../vision/keypoints.js';
import type { Sighting, Track } from '../../vision/tracking/track.js';
import { toWorkingPixel, type Clip } from './clip.js';

/** How far a click misses, in working pixels. */
const MARK_DEVIATION = 1;

/** The user's keypoints, which `readKeypoints` has checked against the video, as tracks over the clip. */
export function marksOf(keypoints: Keypoint[], clip: Clip): Track[] {
  const { range } = clip;
  const tracks = new Map<string, Track>();
  for (const keypoint of keypoints.filter(({ frame }) => frame >= range.start && frame < range.end)) {
    const { point: name, frame } = keypoint;
    const track = tracks.get(name) ?? {
      name,
      origin: 'marked',
      sightings: new Array<Sighting | undefined>(clip.frameCount).fill(undefined),
    };
    track.sightings[frame - range.start] = {
      ...toWorkingPixel(clip, keypoint, frame - range.start),
      deviation: MARK_DEVIATION,
    };
    tracks.set(name, track);
  }
  // Sorted, so that the order of the file's rows does not change the result.
  return [...tracks.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
