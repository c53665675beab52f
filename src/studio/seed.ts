import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError, type Warn } from '../errors.js';
import { readKeypoints, type KeypointOptions } from '../formats/annotations/index.js';
import { findKeypoints } from '../formats/annotations/search.js';
import { readCameraOf } from '../formats/camera.js';
import { checkMarkedVideo, MARKS_FOLDER, marksPaths } from '../formats/marks.js';
import { readSurface } from '../formats/meshes/index.js';
import type { Video } from '../formats/video/read.js';
import { runPaths } from '../pipeline/store/run-folder.js';
import { readStoredReport } from '../pipeline/store/stored-report.js';
import type { Keypoint } from '../vision/keypoints.js';
import type { GivenMesh } from './api.js';
import type { Seed } from './marks-store.js';
import type { ProjectOptions } from './open-project.js';

/** The marks to start from: the keypoints that `run` would use, and the frames and the mesh of an earlier run of the video. */
export async function seedOf(video: Video, folder: string, options: ProjectOptions, note: Warn): Promise<Seed> {
  const saved = marksPaths(join(folder, MARKS_FOLDER));
  if (existsSync(saved.index)) {
    await checkMarkedVideo(join(folder, MARKS_FOLDER), video, note);
    if (options.annotations !== undefined)
      note(
        `${options.annotations} was not read, since ${folder} has marks already. To start from it, choose another --out.`,
      );
    return {};
  }
  const report = await readStoredReport(folder);
  const earlier = report?.video && parse(report.video.path).base === parse(video.path).base ? report : undefined;
  const annotations =
    options.annotations ??
    (earlier?.annotations && existsSync(earlier.annotations) ? earlier.annotations : undefined) ??
    (await findKeypoints(video.path, options.camera === undefined ? [] : [options.camera], note));
  const { firstFrame: start = 0, frameCount = video.times.length } = earlier?.video ?? {};
  const { rest, camera } = runPaths(folder);
  const reading = { ...(annotations === earlier?.annotations && earlier?.reading), video };
  return {
    marks: {
      keypoints: annotations === undefined ? [] : await startingKeypoints(annotations, reading, options, note),
      frames: frameCount < video.times.length ? { start, end: start + frameCount } : undefined,
    },
    mesh: earlier?.shape?.source === 'mesh' ? await givenMesh({ mesh: rest, camera }, video) : undefined,
  };
}

/** A file that the user did not name must not keep the studio from opening. */
async function startingKeypoints(
  path: string,
  reading: KeypointOptions,
  options: ProjectOptions,
  note: Warn,
): Promise<Keypoint[]> {
  try {
    const keypoints = await readKeypoints(path, note, reading);
    note(`The keypoints start from ${path}. That file is not changed.`);
    return keypoints;
  } catch (error) {
    if (options.annotations !== undefined || !(error instanceof InputError)) throw error;
    note(`The studio starts without keypoints. ${error.message}`);
    return [];
  }
}

export async function givenMesh({ mesh, camera: path }: ProjectOptions, video: Video): Promise<GivenMesh | undefined> {
  if (mesh === undefined) return undefined;
  const camera = path === undefined ? undefined : await readCameraOf(video, path);
  return { surface: await readSurface(mesh), camera };
}
