import type { Writable } from 'node:stream';
import type { RgbImage, Size } from '../../vision/image.js';
import { replaceAtomically } from '../files.js';
import { SIGNATURE } from '../signature.js';
import { checkFileTarget } from '../targets.js';
import { fileUrl, findFfmpeg, type Ffmpeg } from './ffmpeg.js';
import { startFfmpeg, type FfmpegProcess } from './process.js';

export interface VideoOptions {
  framesPerSecond: number;
  /** x264's constant rate factor, from 1 (best) to 51. */
  quality?: number;
  /** Encodes faster, for a slightly poorer picture and a larger file. */
  hurried?: boolean;
}

const DEFAULT_QUALITY = 20;
/** x264's output depends on its number of threads, so that must not follow the machine's. */
const ENCODER_THREADS = 4;

/**
 * Writes frames of one size as an H.264 MP4 that browsers play. An odd width or height gets a black line at the right
 * or the bottom, so pixel positions stay as they are.
 */
export async function writeVideo(
  path: string,
  frames: AsyncIterable<RgbImage> | Iterable<RgbImage>,
  options: VideoOptions,
): Promise<void> {
  if (!(options.framesPerSecond > 0 && options.framesPerSecond < Infinity)) {
    throw new Error(`Cannot write ${path} at ${options.framesPerSecond} frames a second.`);
  }
  const ffmpeg = await findFfmpeg('encode');
  await replaceAtomically(path, async (temporary) => {
    let encoder: FfmpegProcess | undefined;
    let size: Size | undefined;
    try {
      for await (const { width, height, data } of frames) {
        size ??= { width, height };
        if (width !== size.width || height !== size.height || data.length !== 3 * width * height) {
          throw new Error(`Every frame of ${path} must be ${size.width} x ${size.height} RGB.`);
        }
        encoder ??= startFfmpeg(ffmpeg, encodingArguments(ffmpeg, size, options, temporary));
        if (!(await send(encoder.stdin, data))) break;
      }
      if (!encoder) throw new Error(`There are no frames to write to ${path}.`);
      encoder.stdin.end();
      if ((await encoder.exited) !== 0)
        throw new Error(`ffmpeg could not write ${path}: ${encoder.errors.join('; ')}.`);
    } finally {
      await encoder?.stop();
    }
  });
}

/** Refuses a path that cannot be written or, unless `overwrite` is set, that holds a video that is not ours. */
export function checkVideoTarget(path: string, overwrite: boolean): Promise<void> {
  return checkFileTarget(path, (head) => head.includes(SIGNATURE), overwrite);
}

/** Waits until the pipe has taken all of the data, so the caller may reuse its buffer. False if the pipe broke. */
function send(pipe: Writable, data: Uint8Array): Promise<boolean> {
  return new Promise((resolve) => pipe.write(data, (error) => resolve(!error)));
}

function encodingArguments(ffmpeg: Ffmpeg, { width, height }: Size, options: VideoOptions, path: string): string[] {
  const filters = [
    `pad=${width + (width % 2)}:${height + (height % 2)}:0:0`,
    // Left alone, ffmpeg would convert with the BT.601 matrix, whatever the tags say.
    'scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd+bitexact',
    'format=yuv420p',
    'setsar=1',
    // ffmpeg 8 takes the tags from the frames, whatever the output options say.
    ...(ffmpeg.tagsFrames ? ['setparams=range=tv:color_primaries=bt709:color_trc=bt709:colorspace=bt709'] : []),
  ];
  return [
    ...['-f', 'rawvideo', '-pixel_format', 'rgb24', '-video_size', `${width}x${height}`],
    ...['-framerate', String(options.framesPerSecond), '-i', 'pipe:0', '-vf', filters.join(',')],
    ...[
      '-c:v',
      'libx264',
      '-preset',
      options.hurried ? 'veryfast' : 'fast',
      '-crf',
      String(options.quality ?? DEFAULT_QUALITY),
    ],
    ...(options.hurried ? ['-bf', '0'] : []),
    ...['-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709', '-color_range', 'tv'],
    ...['-threads', String(ENCODER_THREADS), '-flags:v', '+bitexact', '-fflags', '+bitexact'],
    // The track's name stands near the start of the file, where it can be checked.
    ...['-metadata:s:v', `handler_name=${SIGNATURE}`, '-metadata:s:v', `handler=${SIGNATURE}`],
    ...['-movflags', '+faststart', '-f', 'mp4', '-y', fileUrl(path)],
  ];
}
