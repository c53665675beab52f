import { InputError } from '../../errors.js';
import { readKeypoints } from '../../formats/annotations/index.js';
import { findKeypoints } from '../../formats/annotations/search.js';
import { readMask } from '../../formats/images.js';
import { readLandmarks, type Landmark } from '../../formats/landmarks.js';
import { checkMarkedVideo } from '../../formats/marks.js';
import { isMaskSeries } from '../../formats/masks/index.js';
import { readSurface } from '../../formats/meshes/index.js';
import { boundsOf, diagonalOf, type Surface } from '../../geometry/mesh.js';
import { undistortBox } from '../../vision/calibration.js';
import type { Camera, Intrinsics } from '../../vision/camera.js';
import type { Rectangle } from '../../vision/image.js';
import type { Mask } from '../../vision/masks/mask.js';
import { resizeMask } from '../../vision/masks/regions.js';
import { warpMask } from '../../vision/masks/warp.js';
import type { Track } from '../../vision/tracking/track.js';
import type { RunOptions } from '../commands/run-options.js';
import type { Reporter } from '../reporter.js';
import { WorkerPool } from '../workers/pool.js';
import { forgetFrames, keepFrames, openClip, toWorkingPixel, type Clip } from './clip.js';
import { readGivenCamera } from './given-camera.js';
import { startFindingHands, type Hands } from './hands.js';
import { findFocalLength } from './lens.js';
import { marksOf } from './marks.js';
import { earliestMask, maskAt, masksInClip, readSavedMasks, type ClipMasks, type SavedMasks } from './masks.js';
import { stabilizeClip } from './stabilize.js';
import { warnOfUnits } from './units.js';

/** Everything that the user gave, read, checked against the video, and in the clip's frames and working pixels. */
export interface Inputs {
  clip: Clip;
  /** The keypoint file that was given or found. */
  annotations?: string;
  marks: Track[];
  mesh?: Surface;
  camera?: Camera;
  /** From `--fov` or the video's metadata, if there is no camera. */
  focalLength?: number;
  /** If `--camera` is a calibration, which has no pose. */
  intrinsics?: Intrinsics;
  landmarks?: Landmark[];
  hands?: Hands;
  /** Of `restFrame`, or else of the first. */
  mask?: Mask;
  /** If `--mask` is a folder or a video. */
  masks?: ClipMasks;
  box?: Rectangle;
  restFrame?: number;
}

/** The clip keeps its frames for the stages that follow. */
export async function readInputs(
  options: RunOptions,
  workingSize: number,
  reporter: Reporter,
  pool: WorkerPool = new WorkerPool(1),
): Promise<Inputs> {
  const { warn } = reporter;
  const filmed = await openClip(options.video, options.frames ?? {}, workingSize, warn, options.fps);
  const { clip: opened, camera, intrinsics } = await readGivenCamera(filmed, options.camera, reporter);
  if (camera && options.landmarks)
    throw new InputError('--landmarks serve to find the camera. Give them or --camera, not both.');
  if (options.marks !== undefined) await checkMarkedVideo(options.marks, opened.video, warn);
  const handIsObject = options.object === 'hand';
  const annotations =
    options.annotations ?? (handIsObject || options.marks ? undefined : await findAnnotations(options, reporter));
  if (options.keypointsOnly && !annotations && !handIsObject)
    throw new InputError('--keypoints-only needs keypoints. Give them with --annotations.');
  const keypoints =
    annotations === undefined ? [] : await readKeypoints(annotations, warn, { ...options, video: opened.video });
  const given = {
    annotations,
    mesh: options.mesh === undefined ? undefined : await readSurface(options.mesh),
    camera,
    intrinsics,
    focalLength: await findFocalLength(opened, options, reporter),
    landmarks: options.landmarks === undefined ? undefined : await readLandmarks(options.landmarks, warn),
    box: options.box && boxFor(opened, options.box),
    restFrame: options.restFrame === undefined ? undefined : restFrameFor(opened, options.restFrame),
  };

  if (given.mesh) warnOfUnits(diagonalOf(boundsOf(given.mesh.positions)), '--mesh', warn);
  else if (options.size) warnOfUnits(options.size, '--size', warn);

  const restFrame = given.restFrame ?? 0;
  const { mask, series } = await readGivenMask(options.mask, opened, restFrame, reporter);
  const object = series ? earliestMask(series, opened) : (mask ?? given.box);
  const wantsHands = options.hands !== false || handIsObject;
  keepFrames(opened);
  // Begun before it is known whether the camera is still, since the other threads have nothing else to do.
  let findHands = wantsHands ? startFindingHands(opened, restFrame, options, pool) : undefined;
  const clip = options.stillCamera ? opened : await stabilizeClip(opened, restFrame, object, reporter);
  if (clip !== opened) {
    forgetFrames(opened);
    keepFrames(clip);
    findHands &&= startFindingHands(clip, restFrame, options, pool);
  }
  const masks = series && masksInClip(series, clip);
  const marks = marksOf(keypoints, clip);
  if (annotations && marks.length === 0)
    warn(`${annotations} has no keypoints in frames ${clip.range.start} to ${clip.range.end - 1}.`);
  const hands = await findHands?.(warn);
  return {
    ...given,
    clip,
    hands,
    mask: masks ? maskAt(masks, restFrame) : mask,
    masks,
    marks: [...marks, ...(hands?.marks ?? [])],
  };
}

async function readGivenMask(
  path: string | undefined,
  clip: Clip,
  restFrame: number,
  reporter: Reporter,
): Promise<{ mask?: Mask; series?: SavedMasks }> {
  if (path === undefined) return {};
  if (await isMaskSeries(path)) return { series: await readSavedMasks(path, clip, restFrame, reporter) };
  const mask = resizeMask(await readMask(path, clip.video), clip.size);
  return { mask: clip.lens ? warpMask(mask, clip.size, undefined, clip.lens) : mask };
}

async function findAnnotations(options: RunOptions, reporter: Reporter): Promise<string | undefined> {
  const taken = [options.landmarks, options.camera].filter((file) => file !== undefined);
  const path = await findKeypoints(options.video, taken, reporter.warn);
  reporter.note(
    path
      ? `Using the keypoints in ${path}.`
      : 'No keypoints: none are named like the video, beside it or in annotations/.',
  );
  return path;
}

function restFrameFor({ range: { start, end } }: Clip, frame: number): number {
  if (frame >= start && frame < end) return frame - start;
  throw new InputError(`--rest-frame ${frame} is not among the frames used, ${start} to ${end - 1}.`);
}

function boxFor({ lens, ...clip }: Clip, { x, y, width, height }: Rectangle): Rectangle {
  const { video } = clip;
  const [left, top] = [Math.max(0, x), Math.max(0, y)];
  const [right, bottom] = [Math.min(video.width, x + width), Math.min(video.height, y + height)];
  if (Math.max(0, right - left) * Math.max(0, bottom - top) < (width * height) / 2) {
    throw new InputError(
      `--box ${x},${y},${width},${height} lies mostly outside the ${video.width} x ${video.height} picture. Give its left edge, top edge, width and height, in pixels.`,
    );
  }
  const extent = toWorkingPixel(clip, { x: right - left, y: bottom - top });
  const box = { ...toWorkingPixel(clip, { x: left, y: top }), width: extent.x, height: extent.y };
  return lens ? undistortBox(lens, box) : box;
}
