import { z } from 'zod';
import { InputError } from '../errors.js';
import { cross, dot, normalize } from '../numerics/vec3.js';
import type { Camera } from '../vision/camera.js';
import type { Size } from '../vision/image.js';
import { readCalibration } from './calibration/index.js';
import { writeAtomically } from './files.js';
import { readJson } from './json.js';

/** The largest entry of R R^T - I that is put down to rounding. Three decimals give up to 0.002. */
const ROUNDING_TOLERANCE = 0.005;
/** Below this a rotation is kept as it is, so that a camera we wrote reads back exactly. */
const EXACT_TOLERANCE = 1e-12;

const vector = z.tuple([z.number(), z.number(), z.number()]);
const cameraSchema = z.strictObject({
  width: z.int().positive(),
  height: z.int().positive(),
  fx: z.number().positive(),
  fy: z.number().positive(),
  cx: z.number(),
  cy: z.number(),
  rotation: z.tuple([vector, vector, vector], 'expected three rows of three numbers'),
  translation: vector,
});

/** Reads a camera's JSON. A rotation that was rounded is made orthonormal again. */
export async function readCamera(path: string): Promise<Camera> {
  const camera = await readJson(path, 'camera', cameraSchema);
  const rows = camera.rotation;
  const error = Math.max(...rows.flatMap((a, i) => rows.map((b, j) => Math.abs(dot(a, b) - (i === j ? 1 : 0)))));
  if (!(error <= ROUNDING_TOLERANCE)) {
    throw new InputError(
      `In the camera ${path}, "rotation" is not a rotation: its rows must have length 1 and be at right angles, but ` +
        `are off by ${error.toPrecision(2)}. Give the world-to-camera rotation, unscaled, to at least 3 decimals.`,
    );
  }
  if (dot(cross(rows[0], rows[1]), rows[2]) < 0) {
    throw new InputError(
      `In the camera ${path}, "rotation" is a reflection: its determinant is -1. ` +
        'Its rows must be the directions of right, down and forward, in a right-handed world.',
    );
  }
  if (error <= EXACT_TOLERANCE) return camera;
  const forward = normalize(rows[2]);
  const right = normalize(cross(rows[1], forward));
  return { ...camera, rotation: [right, cross(forward, right), forward] };
}

export async function writeCamera(path: string, camera: Camera): Promise<void> {
  const fields = Object.entries(cameraSchema.strip().parse(camera));
  const lines = fields.map(([key, value]) => `  "${key}": ${JSON.stringify(value).replaceAll(',', ', ')}`);
  await writeAtomically(path, `{\n${lines.join(',\n')}\n}\n`);
}

/** Refuses a camera for another size of picture than the video's, or without a pose. */
export async function readCameraOf(video: Size & { path: string }, path: string): Promise<Camera> {
  if (await readCalibration(path, video)) {
    throw new InputError(
      `The calibration ${path} has a lens but no pose, which is needed here. Give it to "pipeline run", and use the camera.json that the run writes.`,
    );
  }
  return readPosedCameraOf(video, path);
}

/** `readCameraOf`, for a file that is known to be no calibration. */
export async function readPosedCameraOf(video: Size & { path: string }, path: string): Promise<Camera> {
  const camera = await readCamera(path);
  if (camera.width === video.width && camera.height === video.height) return camera;
  throw new InputError(
    `The camera ${path} is for a picture of ${camera.width} x ${camera.height}, but ${video.path} is ${video.width} x ${video.height}. ` +
      "Give a camera for the video's own size, upright.",
  );
}
