import { resample, type Model } from '../../fields/model.js';
import { writeKeypoints } from '../../formats/annotations/plain-csv.js';
import { writeCamera } from '../../formats/camera.js';
import { writeAtomically } from '../../formats/files.js';
import { writeMask } from '../../formats/images.js';
import { writeLandmarks, type Landmark } from '../../formats/landmarks.js';
import { encodeMsh } from '../../formats/meshes/msh.js';
import { encodeObj } from '../../formats/meshes/obj.js';
import { encodeModel } from '../../formats/model.js';
import { writeMotion } from '../../formats/motion/index.js';
import { writeTexture } from '../../formats/texture.js';
import { writeVideo } from '../../formats/video/write.js';
import type { Surface, Volume } from '../../geometry/mesh.js';
import type { Motion } from '../../geometry/motion.js';
import { resizeCamera } from '../../vision/camera.js';
import type { RgbImage } from '../../vision/image.js';
import type { Keypoint } from '../../vision/keypoints.js';
import { resizeMask } from '../../vision/masks/regions.js';
import type { Track } from '../../vision/tracking/track.js';
import type { Sightings } from '../assess/pixel-error.js';
import { clipFrames, frameTimes, toVideoPixel, type Clip } from '../observe/clip.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { Progress } from '../reporter.js';
import type { RunPaths } from '../store/run-folder.js';
import { WorkerPool } from '../workers/pool.js';
import { frameRecordsOf, writeFrameRecords } from './frame-records.js';
import { highlightCaptions, type Highlight } from './highlights.js';
import { overlayFrames } from './overlay.js';

/** What a run folder is written from. */
export interface Outputs {
  clip: Clip;
  /** False if the clip stands only for the numbering of some keypoints. */
  hasPictures: boolean;
  rest: RestShape;
  volume: Volume;
  tracks: Track[];
  landmarks: Landmark[];
  sightings: Sightings;
  model: Model;
}

/** The files that every run has, filmed or not. */
export async function writeModelFiles(
  paths: RunPaths,
  model: Model,
  surface: Surface,
  volume: Volume,
  motion: Motion = resample(model, surface.positions),
): Promise<void> {
  await writeAtomically(paths.model, encodeModel(model));
  await writeAtomically(paths.rest, encodeObj(surface));
  if (surface.texture) await writeTexture(paths.texture, surface.texture);
  await writeAtomically(paths.volume, encodeMsh(volume));
  await writeMotion(paths.animation, motion, surface);
}

/** Writes every file of a run but its report, and gives the overlay's frames that the report shows. */
export async function writeOutputs(
  paths: RunPaths,
  { clip, hasPictures, rest, volume, tracks, landmarks, sightings, model }: Outputs,
  progress: Progress,
  pool: WorkerPool = new WorkerPool(1),
): Promise<Highlight[]> {
  const motion = resample(model, rest.surface.positions);
  const overlay = hasPictures && overlayFrames(clipFrames(clip), model, motion, rest, sightings, pool);
  await writeModelFiles(paths, model, rest.surface, volume, motion);
  await writeCamera(paths.camera, resizeCamera(rest.camera, clip.video));
  await writeMask(paths.mask, resizeMask(rest.mask, clip.video));
  await writeKeypoints(paths.tracks, keypointsOf(tracks, clip));
  const records = frameRecordsOf(model, sightings, clip);
  await writeFrameRecords(paths.frames, records);
  if (landmarks.length > 0) await writeLandmarks(paths.landmarks, landmarks);
  if (!overlay) return [];

  const captions = highlightCaptions(records);
  const highlights: Highlight[] = [];
  async function* watched(frames: AsyncIterable<RgbImage>): AsyncGenerator<RgbImage> {
    let done = 0;
    for await (const image of frames) {
      const caption = captions.get(done);
      if (caption) highlights[[...captions.keys()].indexOf(done)] = { image: structuredClone(image), caption };
      yield image;
      progress(++done / clip.frameCount);
    }
  }
  const times = frameTimes(clip);
  const framesPerSecond = (times.length - 1) / (times[times.length - 1] - times[0]);
  await writeVideo(paths.overlay, watched(overlay), { framesPerSecond, hurried: true });
  return highlights;
}

function* keypointsOf(tracks: Track[], clip: Clip): Generator<Keypoint> {
  for (let index = 0; index < clip.frameCount; index++) {
    for (const { name, sightings } of tracks) {
      const sighting = sightings[index];
      if (sighting) yield { frame: clip.range.start + index, point: name, ...toVideoPixel(clip, sighting, index) };
    }
  }
}
