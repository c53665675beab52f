import { resample, type Model, type Reenactment } from '../../../fields/model.js';
import { readFrames } from '../../../formats/video/read.js';
import type { Surface } from '../../../geometry/mesh.js';
import { positionsAt, type Motion } from '../../../geometry/motion.js';
import { coloredLike } from '../../../geometry/surface/nearest-colors.js';
import { clamp, range, spread } from '../../../numerics/statistics.js';
import { pointAt, type Vec3 } from '../../../numerics/vec3.js';
import { project, resizeCamera, type Camera } from '../../../vision/camera.js';
import type { Rectangle, RgbImage, Size } from '../../../vision/image.js';
import { coarsen } from '../../../vision/placement/coarsen.js';
import { blankImage, drawDot, drawLayer, sideBySide } from '../../../vision/render/draw.js';
import { cropped } from '../../../vision/segmentation/rectangles.js';
import { inWorkingView, resizeClip, type Clip } from '../../observe/clip.js';
import type { RestShape } from '../../observe/rest/shape.js';
import { WorkerPool } from '../../workers/pool.js';
import { layersAhead } from '../layers.js';
import { isActing, reenactedFrames } from './reenacted.js';

/** The first `count` of every so many frames of a clip. */
export interface Excerpt {
  count: number;
  every: number;
}

/** The longer side of each half, in pixels. */
const LONGEST_SIDE = 280;
/** Room around the object, as a share of the longer side of all that it sweeps. */
const MARGIN = 0.1;
const FRAMING_FRAMES = 30;
/** More vertices than this are slow to draw. A grid of these cells leaves about half as many. */
const MOST_VERTICES = 20_000;
const CELLS_ACROSS = 100;
const BACKDROP: Vec3 = [0.2, 0.22, 0.26];
const CONTACT: Vec3 = [1, 0.42, 0.1];
const WHITE: Vec3 = [1, 1, 1];

/** Each filmed frame beside the simulation through the same camera, both cropped to the object. Dots are contacts. */
export async function* comparisonFrames(
  clip: Clip,
  rest: Pick<RestShape, 'surface' | 'camera'>,
  model: Model,
  reenactment: Reenactment,
  { count, every }: Excerpt,
  pool: WorkerPool = new WorkerPool(1),
): AsyncGenerator<RgbImage> {
  const shown = range(count).map((i) => i * every);
  const surface = thinned(rest.surface);
  const simulated = { ...model, frames: reenactedFrames(model, reenactment) };
  const replay = resample(model, surface.positions);
  const contactMotion = resample(simulated, Float64Array.from(reenactment.contacts.flatMap(({ at }) => at)));
  // The replay sets the crop, since a simulation that strays would shrink the filmed object to a dot.
  const swept = sweptBy(replay, shown, resizeCamera(rest.camera, clip.size));
  const { size, crop } = shrunk(clip.size, swept);
  const whole = resizeCamera(rest.camera, size);
  const camera = { ...whole, width: crop.width, height: crop.height, cx: whole.cx - crop.x, cy: whole.cy - crop.y };
  const motion = { ...replay, frames: shown.map((index) => contactMotion.frames[index]) };
  const nextLayers = layersAhead({ surface, motion, views: [{ camera }] }, pool);

  const { start } = clip.range;
  const resized = resizeClip(clip, size);
  let index = 0;
  for await (const image of readFrames(clip.video, {
    range: { start, end: start + shown[count - 1] + 1 },
    size,
    every,
  })) {
    const steady = await inWorkingView(resized, image, index);
    const drawn = blankImage(crop, BACKDROP);
    drawLayer(drawn, (await nextLayers())[0]);
    const places = positionsAt(contactMotion, index);
    for (const [i, contact] of reenactment.contacts.entries()) {
      if (!isActing(contact, model.frames, index)) continue;
      const [x, y] = project(camera, pointAt(places, i));
      drawDot(drawn, x, y, 7, WHITE);
      drawDot(drawn, x, y, 5.5, CONTACT);
    }
    yield sideBySide([cropped(steady, crop), drawn]);
    index += every;
  }
}

function thinned(surface: Surface): Surface {
  if (surface.positions.length <= 3 * MOST_VERTICES) return surface;
  return coloredLike(surface, coarsen(surface, CELLS_ACROSS));
}

/** The part of the picture that the object passes through, with a margin. */
function sweptBy(motion: Motion, frames: number[], camera: Camera): Rectangle {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const frame of spread(frames, FRAMING_FRAMES)) {
    const positions = positionsAt(motion, frame);
    for (let vertex = 0; vertex < positions.length / 3; vertex++) {
      const pixel = project(camera, pointAt(positions, vertex));
      left = Math.min(left, pixel[0]);
      top = Math.min(top, pixel[1]);
      right = Math.max(right, pixel[0]);
      bottom = Math.max(bottom, pixel[1]);
    }
  }
  const margin = MARGIN * Math.max(right - left, bottom - top);
  const [x, y] = [clamp(left - margin, 0, camera.width), clamp(top - margin, 0, camera.height)];
  const [width, height] = [clamp(right + margin, 0, camera.width) - x, clamp(bottom + margin, 0, camera.height) - y];
  return width > 0 && height > 0 ? { x, y, width, height } : { x: 0, y: 0, width: camera.width, height: camera.height };
}

/** A size of picture at which the part is small enough, and the part in it, with the even sides that H.264 needs. */
function shrunk(picture: Size, part: Rectangle): { size: Size; crop: Rectangle } {
  const scale = Math.min(1, LONGEST_SIDE / Math.max(part.width, part.height));
  const even = (pixels: number): number => Math.max(2, 2 * Math.floor((scale * pixels) / 2));
  const size = { width: even(picture.width), height: even(picture.height) };
  const [width, height] = [even(part.width), even(part.height)];
  const x = Math.min(Math.round(scale * part.x), size.width - width);
  const y = Math.min(Math.round(scale * part.y), size.height - height);
  return { size, crop: { x, y, width, height } };
}
