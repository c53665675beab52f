import { readCalibration } from '../../formats/calibration/index.js';
import { readCameraOf, readPosedCameraOf } from '../../formats/camera.js';
import { intrinsicsOf, isDistorted } from '../../vision/calibration.js';
import { resizeCamera, type Camera, type Intrinsics } from '../../vision/camera.js';
import { viewOfFocalLength } from '../../vision/lens.js';
import type { Reporter } from '../reporter.js';
import type { Clip } from './clip.js';
import { describeView } from './lens.js';

/** What `--camera` gives, in working pixels: a whole camera, or a calibration's intrinsics. */
export interface GivenCamera {
  /** With the calibration's distortion taken out. */
  clip: Clip;
  camera?: Camera;
  intrinsics?: Intrinsics;
}

export async function readGivenCamera(clip: Clip, path: string | undefined, reporter: Reporter): Promise<GivenCamera> {
  if (path === undefined) return { clip };
  const calibration = await readCalibration(path, clip.video, reporter.warn);
  if (!calibration) return { clip, camera: resizeCamera(await readPosedCameraOf(clip.video, path), clip.size) };
  const lens = resizeCamera(calibration, clip.size);
  const intrinsics = intrinsicsOf(lens);
  reporter.note(`The lens, but not the pose, is from ${path}: ${describeView(viewOfFocalLength(lens.fx, lens))}.`);
  if (!isDistorted(lens)) return { clip, intrinsics };
  reporter.note('Its distortion is taken out. camera.json does not keep that, so give "infer" the same --camera.');
  return { clip: { ...clip, lens }, intrinsics };
}

export async function cameraFor({ video, size }: Clip, path: string): Promise<Camera> {
  return resizeCamera(await readCameraOf(video, path), size);
}
