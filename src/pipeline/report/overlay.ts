import { resample, type Model } from '../../fields/model.js';
import type { View } from '../../fields/view.js';
import { positionsAt, type Motion } from '../../geometry/motion.js';
import { pointAt, type Vec3 } from '../../numerics/vec3.js';
import { project, type Camera } from '../../vision/camera.js';
import type { RgbImage } from '../../vision/image.js';
import { blankImage, drawDot, drawLayer, drawLine, sideBySide } from '../../vision/render/draw.js';
import { framingCamera } from '../../vision/render/framing.js';
import type { Sightings } from '../assess/pixel-error.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { WorkerPool } from '../workers/pool.js';
import { layersAhead } from './layers.js';

const MODEL_TINT: Vec3 = [0.25, 0.8, 1];
const MODEL_OPACITY = 0.45;
const TRAINED_POINT: Vec3 = [1, 1, 1];
const HELD_OUT_POINT: Vec3 = [1, 0.2, 0.65];
const BACKDROP: Vec3 = [0.2, 0.22, 0.26];
/** How far round the object the second view stands, in radians: far enough to show depth, near enough to recognise. */
const SIDE_ANGLE = 0.3 * Math.PI;

/**
 * Each frame with the model drawn over it, beside the model from another side. A dot is a tracked point, and its line
 * leads to where the model puts it. Each picture is drawn over the one before. Other threads begin at once.
 */
export function overlayFrames(
  frames: AsyncIterable<RgbImage>,
  model: Model,
  motion: Motion,
  { surface, camera }: RestShape,
  sightings: Sightings,
  pool: WorkerPool,
): AsyncGenerator<RgbImage> {
  const pointMotion = resample(model, sightings.points);
  const side = framingCamera(motion, camera, SIDE_ANGLE, { width: camera.height, height: camera.height });
  const lifted = new Map(sightings.frames.map((frame) => [frame.index, frame]));
  const nextLayers = layersAhead({ surface, motion, views: [{ camera, color: MODEL_TINT }, { camera: side }] }, pool);

  async function* drawn(): AsyncGenerator<RgbImage> {
    const backdrop = blankImage(side, BACKDROP);
    const [image, sideImage] = [blankImage(camera, BACKDROP), blankImage(side, BACKDROP)];
    let both: RgbImage | undefined;
    let index = 0;
    for await (const frame of frames) {
      const [over, beside] = await nextLayers();
      image.data.set(frame.data);
      drawLayer(image, over, MODEL_OPACITY);
      const points = positionsAt(pointMotion, index);
      drawObservations(image, camera, lifted.get(index)?.view, points, TRAINED_POINT);
      drawObservations(image, camera, lifted.get(index)?.heldOutView, points, HELD_OUT_POINT);
      sideImage.data.set(backdrop.data);
      drawLayer(sideImage, beside);
      yield (both = sideBySide([image, sideImage], both));
      index++;
    }
  }
  return drawn();
}

function drawObservations(
  image: RgbImage,
  camera: Camera,
  view: View | undefined,
  points: Float64Array,
  color: Vec3,
): void {
  for (const { point, x, y } of view?.observations ?? []) {
    const [modelX, modelY] = project(camera, pointAt(points, point));
    drawLine(image, [x, y], [modelX, modelY], color);
    drawDot(image, x, y, 1.4, color);
  }
}
