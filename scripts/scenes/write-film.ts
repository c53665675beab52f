import { writeKeypoints } from '../../src/formats/annotations/plain-csv.js';
import { writeCamera } from '../../src/formats/camera.js';
import { writeAtomically } from '../../src/formats/files.js';
import { encodeObj } from '../../src/formats/meshes/obj.js';
import { writeVideo } from '../../src/formats/video/write.js';
import type { RgbImage } from '../../src/vision/image.js';
import type { Film } from './film.js';

export interface FilmPaths {
  video: string;
  keypoints: string;
  mesh: string;
  camera: string;
}

/** x264's constant rate factor. It keeps the example's four files under a megabyte together. */
const QUALITY = 19;

/** Renders every frame, and writes what a user would have: an MP4, a CSV of keypoints, an OBJ and a camera file. */
export async function writeFilm(film: Film, paths: FilmPaths): Promise<void> {
  await writeVideo(paths.video, framesOf(film), { framesPerSecond: film.framesPerSecond, quality: QUALITY });
  await writeKeypoints(paths.keypoints, film.keypoints);
  await writeAtomically(paths.mesh, encodeObj(film.surface));
  await writeCamera(paths.camera, film.camera);
}

function* framesOf(film: Film): Generator<RgbImage> {
  for (let frame = 0; frame < film.positions.length; frame++) yield film.render(frame);
}
