import { open, type FileHandle } from 'node:fs/promises';
import { boxesIn, bytesAt, findTrack, firstBox, type Box } from '../video/boxes.js';

const FOCAL_KEY = 'com.apple.quicktime.camera.focal_length.35mm_equivalent';
/** QuickTime's numbers for the types of a value. */
const TYPES = { text: 1, signed: 21, unsigned: 22, float: 23, double: 24 };
/** A value follows its type and its locale. */
const VALUE_OFFSET = 8;
/** Longer than the key, and than any number. */
const MOST_BYTES = 80;

/** The 35 mm-equivalent focal length in an MP4 or MOV file. Phones put it on the track, and editors on the movie. */
export async function quickTimeFocalLength(path: string, stream: number): Promise<number | undefined> {
  const file = await open(path);
  try {
    const found = await findTrack(file, stream);
    for (const owner of found ? [found.track, found.movie] : []) {
      for (const parent of [owner, await firstBox(file, owner, 'udta')]) {
        const meta = parent && (await firstBox(file, parent, 'meta'));
        const data = meta && (await valueOf(file, meta, FOCAL_KEY));
        if (data) return numberIn(await contentOf(file, data));
      }
    }
    return undefined;
  } finally {
    await file.close();
  }
}

/** Each item of `ilst` has, in place of a type, its key's place in `keys`, counted from 1. */
async function valueOf(file: FileHandle, meta: Box, key: string): Promise<Box | undefined> {
  // MP4 starts this box with a version and flags of zero, and QuickTime with its first child.
  const hasVersion = (await bytesAt(file, meta.start, 4)).readUInt32BE() === 0;
  const children = { start: meta.start + (hasVersion ? 4 : 0), end: meta.end };
  const [keys, items] = [await firstBox(file, children, 'keys'), await firstBox(file, children, 'ilst')];
  if (!keys || !items) return undefined;
  const place = Buffer.alloc(4);
  // The names follow a version and their count.
  for await (const name of boxesIn(file, { start: keys.start + 8, end: keys.end })) {
    place.writeUInt32BE(place.readUInt32BE() + 1);
    if ((await contentOf(file, name)).toString('latin1') !== key) continue;
    const item = await firstBox(file, items, place.toString('latin1'));
    return item && firstBox(file, item, 'data');
  }
  return undefined;
}

function contentOf(file: FileHandle, { start, end }: Box): Promise<Buffer> {
  return bytesAt(file, start, Math.max(0, Math.min(end - start, MOST_BYTES)));
}

function numberIn(data: Buffer): number | undefined {
  if (data.length <= VALUE_OFFSET) return undefined;
  const [type, value] = [data.readUInt32BE(), data.subarray(VALUE_OFFSET)];
  if (type === TYPES.text) {
    const digits = /^\s*(\d+(?:[.,]\d+)?)\s*(?:mm)?[\s\0]*$/i.exec(value.toString())?.[1];
    return digits === undefined ? undefined : Number(digits.replace(',', '.'));
  }
  if (type === TYPES.float && value.length === 4) return value.readFloatBE();
  if (type === TYPES.double && value.length === 8) return value.readDoubleBE();
  if (type !== TYPES.signed && type !== TYPES.unsigned) return undefined;
  const isNegative = type === TYPES.signed && value.readInt8() < 0;
  return isNegative ? undefined : value.reduce((total, byte) => 256 * total + byte, 0);
}
