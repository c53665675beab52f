import { InputError } from '../../errors.js';
import { range } from '../../numerics/statistics.js';
import type { RgbImage, Size } from '../../vision/image.js';
import { findFfmpeg, inputArguments } from './ffmpeg.js';
import { toneMapper } from './hdr.js';
import { turnedSize } from './orientation.js';
import { startFfmpeg } from './process.js';
import type { KeyFrame, StreamSource } from './video.js';

/** Averages over areas. The fast conversion to RGB would darken by about two levels. */
const SCALING_FLAGS = 'area+accurate_rnd+full_chroma_int+bitexact';
/** A jump goes to the key frame at or before a time, so rounding must not make that time earlier. */
const SEEK_MARGIN_SECONDS = 1e-5;

/**
 * Decodes frames of a file, starting at the nearest key frame.
 * @param frames at least one, in rising order
 */
export async function* decodeFrames(
  path: string,
  source: StreamSource,
  frames: number[],
  size: Size,
): AsyncGenerator<RgbImage> {
  const [start, last] = [frames[0], frames[frames.length - 1]];
  const ffmpeg = await findFfmpeg();
  const keyFrame = source.keyFrames.filter(({ frame }) => frame > 0 && frame <= start).at(-1);
  const piped = source.changesFormat ? range(last + 1) : frames;
  const decoder = startFfmpeg(ffmpeg, [
    ...(keyFrame ? seekingArguments(keyFrame) : []),
    ...inputArguments(path, source),
    ...['-vf', [...selectingFilters(piped, keyFrame), ...pictureFilters(source, size)].join(',')],
    ...[...ffmpeg.passthrough, '-frames:v', String(piped.length), '-f', 'rawvideo', 'pipe:1'],
  ]);
  const toneMap = source.transfer && toneMapper(source.transfer);
  let done = 0;
  try {
    let received = 0;
    for await (const block of inBlocks(decoder.stdout, (toneMap ? 6 : 3) * size.width * size.height)) {
      if (piped[received++] !== frames[done]) continue;
      yield { ...size, data: toneMap ? toneMap(new Uint16Array(block.buffer)) : block };
      if (++done === frames.length) return;
    }
    await decoder.exited;
  } finally {
    await decoder.stop();
  }
  if (!keyFrame) {
    throw new InputError(
      `Cannot decode frame ${frames[done]} of ${path} (${decoder.errors[0] ?? 'it ends there'}). ` +
        'If the file was moved or changed in the meantime, run again.',
    );
  }
  // An index can be wrong, and the jump then misses its key frame.
  yield* decodeFrames(path, { ...source, keyFrames: [] }, frames.slice(done), size);
}

function seekingArguments({ seconds }: KeyFrame): string[] {
  return ['-copyts', '-noaccurate_seek', '-seek_timestamp', '1', '-ss', (seconds + SEEK_MARGIN_SECONDS).toFixed(6)];
}

/** After a jump, counting starts at the key frame's exact time, so a miss gives no frames rather than wrong ones. */
function selectingFilters(frames: number[], keyFrame?: KeyFrame): string[] {
  const [start, second = start + 1] = frames;
  const every = second - start;
  const isEven = frames.every((frame, i) => frame === start + i * every);
  const isWanted = isEven ? `not(mod(n,${every}))` : frames.map((frame) => `eq(n,${frame - start})`).join('+');
  return [
    ...(keyFrame ? [`select='selected_n+eq(pts,${keyFrame.ticks})'`] : []),
    `trim=start_frame=${start - (keyFrame?.frame ?? 0)}`,
    ...(isEven && every === 1 ? [] : [`select='${isWanted}'`]),
  ];
}

function pictureFilters({ orientation, transfer }: StreamSource, size: Size): string[] {
  const { width, height } = turnedSize(size, orientation);
  return [
    // HDR has the BT.2020 matrix even where only the container says so.
    `scale=${width}:${height}:flags=${SCALING_FLAGS}${transfer ? ':in_color_matrix=bt2020' : ''}`,
    // From version 8, scaling straight to rgb48 spoils green and blue.
    transfer ? 'format=gbrp16le,format=rgb48' : 'format=rgb24',
    ...(orientation?.swapsAxes ? ['transpose=cclock_flip'] : []),
    ...(orientation?.reversesX ? ['hflip'] : []),
    ...(orientation?.reversesY ? ['vflip'] : []),
  ];
}

async function* inBlocks(chunks: AsyncIterable<Buffer>, blockBytes: number): AsyncGenerator<Uint8Array> {
  let block = new Uint8Array(blockBytes);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let used = 0; used < chunk.length;) {
      const copied = chunk.copy(block, filled, used);
      used += copied;
      filled += copied;
      if (filled < blockBytes) continue;
      yield block;
      block = new Uint8Array(blockBytes);
      filled = 0;
    }
  }
}
