import { resample, type Model } from '../../fields/model.js';
import type { View } from '../../fields/view.js';
import type { Surface } from '../../geometry/mesh.js';
import { positionsAt, type Motion, type MotionFrame } from '../../geometry/motion.js';
import { pointAt, type Vec3 } from '../../numerics/vec3.js';
import { project, type Camera } from '../../vision/camera.js';
import type { RgbImage } from '../../vision/image.js';
import { blankImage, drawDot, drawLayer, drawLine, layerOf, sideBySide, type Layer } from '../../vision/render/draw.js';
import { framingCamera } from '../../vision/render/framing.js';
import type { Sightings } from '../assess/pixel-error.js';
import type { RestShape } from '../observe/rest/shape.js';
import { inBatches, type Pending, type WorkerPool } from '../workers/pool.js';
import { defineTask } from '../workers/task.js';

const MODEL_TINT: Vec3 = [0.25, 0.8, 1];
const MODEL_OPACITY = 0.45;
const TRAINED_POINT: Vec3 = [1, 1, 1];
const HELD_OUT_POINT: Vec3 = [1, 0.2, 0.65];
const BACKDROP: Vec3 = [0.2, 0.22, 0.26];
/** How far round the object the second view stands, in radians: far enough to show depth, near enough to recognise. */
const SIDE_ANGLE = 0.3 * Math.PI;
/** The model is shaded ahead by other threads, for this many frames at a time. */
const ROUND_FRAMES = 20;

interface Scene {
  motion: Omit<Motion, 'frames'>;
  surface: Surface;
  camera: Camera;
  side: Camera;
}

/** The model in one frame, through the camera and from the side. */
type Layers = [Layer, Layer];

/**
 * Each frame with the model drawn over it, beside the model from another side. A dot is a tracked point, and its line
 * leads to where the model puts it. Other threads begin at once, before the first frame is asked for.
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
  const rounds = inBatches(motion.frames, ROUND_FRAMES);
  const scene = { motion: { rest: motion.rest, shapes: motion.shapes }, surface, camera, side };
  const startRound = (round: number): Pending<Layers> => pool.start(layersTask, scene, rounds[round] ?? []);
  let nextRound = startRound(0);

  async function* drawn(): AsyncGenerator<RgbImage> {
    let layers: Layers[] = [];
    let index = 0;
    for await (const image of frames) {
      if (index % ROUND_FRAMES === 0) {
        const round = nextRound;
        nextRound = startRound(index / ROUND_FRAMES + 1);
        layers = await round();
      }
      const [over, beside] = layers[index % ROUND_FRAMES];
      drawLayer(image, over, MODEL_OPACITY);
      const points = positionsAt(pointMotion, index);
      drawObservations(image, camera, lifted.get(index)?.view, points, TRAINED_POINT);
      drawObservations(image, camera, lifted.get(index)?.heldOutView, points, HELD_OUT_POINT);
      const sideImage = blankImage(side, BACKDROP);
      drawLayer(sideImage, beside);
      yield sideBySide([image, sideImage]);
      index++;
    }
  }
  return drawn();
}

export const layersTask = defineTask(
  import.meta.url,
  'layersTask',
  ({ motion, surface, camera, side }: Scene) =>
    (frame: MotionFrame): Layers => {
      const moved = { ...surface, positions: positionsAt({ ...motion, frames: [frame] }, 0) };
      return [layerOf(camera, moved, { color: MODEL_TINT }), layerOf(side, moved)];
    },
);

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
