import { open, type FileHandle } from 'node:fs/promises';
import type { Size } from '../../vision/image.js';
import { bytesAt, findTrack, firstBox, type Box } from './boxes.js';

/** How a stored picture becomes upright: first its axes are swapped, then they are reversed. */
export interface Orientation {
  swapsAxes: boolean;
  reversesX: boolean;
  reversesY: boolean;
}

/** a, b, c, d, which take (x, y) to (a x + c y, b x + d y). */
type Matrix = number[];

/** Where the matrix lies in a header of version 0. Version 1 has three times that are 4 bytes longer. */
const MATRIX_OFFSETS = { mvhd: 36, tkhd: 40 };
const LONGER_TIMES_BYTES = 12;

/**
 * The quarter turns and mirroring of a video track in an MP4 or MOV file; undefined if it has none, or another angle.
 * ffmpeg before version 5 takes a mirror for a half turn, and every version turns a picture before shrinking it.
 */
export async function readOrientation(path: string, stream: number): Promise<Orientation | undefined> {
  const file = await open(path);
  try {
    const found = await findTrack(file, stream);
    if (!found) return undefined;
    const { movie, track } = found;
    const [a, b, c, d] = await matrixOf(file, track, 'tkhd');
    const [e, f, g, h] = await matrixOf(file, movie, 'mvhd');
    return orientationOf([a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h]);
  } finally {
    await file.close();
  }
}

/** The upright size of a stored one, and the other way round. */
export function turnedSize({ width, height }: Size, orientation?: Orientation): Size {
  return orientation?.swapsAxes ? { width: height, height: width } : { width, height };
}

function orientationOf([a, b, c, d]: Matrix): Orientation | undefined {
  if (a === 0 && d === 0 && b * c !== 0) return { swapsAxes: true, reversesX: c < 0, reversesY: b < 0 };
  if (b === 0 && c === 0 && (a < 0 || d < 0)) return { swapsAxes: false, reversesX: a < 0, reversesY: d < 0 };
  return undefined;
}

async function matrixOf(file: FileHandle, parent: Box, type: keyof typeof MATRIX_OFFSETS): Promise<Matrix> {
  const header = await firstBox(file, parent, type);
  if (!header) return [1, 0, 0, 1];
  const [version] = await bytesAt(file, header.start, 1);
  const rows = await bytesAt(file, header.start + MATRIX_OFFSETS[type] + (version === 1 ? LONGER_TIMES_BYTES : 0), 20);
  return [0, 4, 12, 16].map((offset) => rows.readInt32BE(offset));
}
