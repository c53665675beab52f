import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Model } from '../../../fields/model.js';
import { markup, type Markup } from '../../../formats/markup.js';
import { writeVideo } from '../../../formats/video/write.js';
import { clamp } from '../../../numerics/statistics.js';
import type { RgbImage } from '../../../vision/image.js';
import type { PixelError } from '../../assess/pixel-error.js';
import { frameTimes, type Clip } from '../../observe/clip.js';
import type { RestShape } from '../../observe/rest/shape.js';
import type { WorkerPool } from '../../workers/pool.js';
import { comparisonFrames, type Excerpt } from './comparison-frames.js';

const MOST_FRAMES = 150;
/** Frames a second. Fewer would hide a swing, so a long clip is cut short instead. */
const LEAST_RATE = 15;
/** x264's rate factor: coarse, since the file is meant to be sent. */
const QUALITY = 25;

/** A looping video of the clip beside its simulation. Undefined for a model that does not act the clip out. */
export async function comparisonSection(
  clip: Clip,
  rest: Pick<RestShape, 'surface' | 'camera'>,
  model: Model,
  error: PixelError | null,
  pool?: WorkerPool,
): Promise<Markup | undefined> {
  if (!model.reenactment) return undefined;
  const times = frameTimes(clip);
  const rate = (times.length - 1) / (times[times.length - 1] - times[0]);
  const excerpt = excerptOf(clip.frameCount, rate);
  const video = await encoded(
    comparisonFrames(clip, rest, model, model.reenactment, excerpt, pool),
    rate / excerpt.every,
  );
  const covered = excerpt.count * excerpt.every;
  const caption = [
    'From the first frame on, the simulation is told only how the contacts move (the dots).',
    error &&
      `It misses the tracked points by ${error.mean.toFixed(1)} px (standing still: ${error.standingStill.toFixed(1)} px).`,
    'Its physics is identified from the whole clip, so this is not the prediction.',
    covered < clip.frameCount && `Only the first ${(covered / rate).toFixed(1)} s are shown.`,
  ];
  return markup`<section><h2>The clip, acted out by simulation</h2>
<figure class="card comparison"><div class="halves"><h3>Filmed</h3><h3>Simulated</h3></div>
<video autoplay loop muted playsinline controls aria-label="The filmed clip beside its simulation" src="data:video/mp4;base64,${video.toString('base64')}"></video>
<figcaption>${caption.filter(Boolean).join(' ')}</figcaption></figure></section>`;
}

export function excerptOf(frameCount: number, framesPerSecond: number): Excerpt {
  const every = clamp(Math.round(framesPerSecond / LEAST_RATE), 1, Math.ceil(frameCount / MOST_FRAMES));
  return { every, count: Math.min(MOST_FRAMES, Math.ceil(frameCount / every)) };
}

/** An MP4 with its index first cannot be written to a pipe, so it passes through a file. */
async function encoded(frames: AsyncIterable<RgbImage>, framesPerSecond: number): Promise<Buffer> {
  const folder = await mkdtemp(join(tmpdir(), 'comparison-'));
  try {
    const path = join(folder, 'comparison.mp4');
    await writeVideo(path, frames, { framesPerSecond, quality: QUALITY, hurried: true });
    return await readFile(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
