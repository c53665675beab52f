import { z } from 'zod';
import { resample, type Model } from '../../fields/model.js';
import { pixelErrors } from '../../fields/reprojection.js';
import type { View } from '../../fields/view.js';
import { writeAtomically } from '../../formats/files.js';
import { readJson } from '../../formats/json.js';
import { positionsAt } from '../../geometry/motion.js';
import { mean } from '../../numerics/statistics.js';
import { composeHomographies, type Homography } from '../../vision/stabilization/homography.js';
import type { Sightings } from '../assess/pixel-error.js';
import type { Clip } from '../observe/clip.js';

const FORMAT = 'odd-dc-frames';
const VERSION = 1;

const RECORD = z.object({
  frame: z.int(),
  /** Mean distances in the video's pixels; absent where there were no such points. */
  fitted: z.number().optional(),
  heldOut: z.number().optional(),
  standingStill: z.number().optional(),
  /** From the pixels of the run's stabilized camera to the frame's own, if the camera shook. */
  shake: z.array(z.number()).length(9).optional(),
});
const SCHEMA = z.object({ format: z.literal(FORMAT), version: z.literal(VERSION), frames: z.array(RECORD) });

/** What is known of one frame besides its shape. */
export type FrameRecord = z.output<typeof RECORD>;

/** One for each of the model's frames. */
export function frameRecordsOf(model: Model, sightings: Sightings, { video, size, shake, range }: Clip): FrameRecord[] {
  const motion = resample(model, sightings.points);
  const seen = new Map(sightings.frames.map((frame) => [frame.index, frame]));
  const [across, down] = [video.width / size.width, video.height / size.height];
  const errorOf = (view: View | undefined, positions: Float64Array): number | undefined =>
    view?.observations.length ? Number((across * mean(pixelErrors(view, positions))).toPrecision(4)) : undefined;
  const scaling = (x: number, y: number): Homography => Float64Array.of(x, 0, 0, 0, y, 0, 0, 0, 1);
  const inVideoPixels = (H: Homography): number[] => [
    ...[scaling(across, down), H, scaling(1 / across, 1 / down)].reduce(composeHomographies),
  ];
  return model.frames.map(({ frame }, index) => {
    const positions = positionsAt(motion, index);
    return {
      frame,
      fitted: errorOf(seen.get(index)?.view, positions),
      heldOut: errorOf(seen.get(index)?.heldOutView, positions),
      standingStill: errorOf(seen.get(index)?.view, sightings.points),
      shake: shake && inVideoPixels(shake[frame - range.start]),
    };
  });
}

export function writeFrameRecords(path: string, frames: FrameRecord[]): Promise<void> {
  return writeAtomically(path, `${JSON.stringify({ format: FORMAT, version: VERSION, frames })}\n`);
}

export async function readFrameRecords(path: string): Promise<FrameRecord[]> {
  return (await readJson(path, 'list of frames', SCHEMA)).frames;
}
