import sharp from 'sharp';

const PREFIX = 'Exif\0\0';
const TAGS = { exifDirectory: 0x8769, focalLengthIn35mmFilm: 0xa405 };
/** The bytes of TIFF's SHORT, LONG and IFD types. */
const WHOLE_NUMBER_BYTES: Partial<Record<number, number>> = { 3: 2, 4: 4, 13: 4 };
/** A tag (2 bytes), a type (2), a count (4) and a value (4). */
const ENTRY_BYTES = 12;

/** The 35 mm-equivalent focal length in a picture's EXIF data, where 0 stands for unknown. */
export async function exifFocalLength(path: string): Promise<number | undefined> {
  const { exif } = await sharp(path, { limitInputPixels: false }).metadata();
  if (!exif) return undefined;
  const tiff = exif.subarray(exif.toString('latin1', 0, PREFIX.length) === PREFIX ? PREFIX.length : 0);
  const settings = valueIn(tiff, wholeAt(tiff, 4, 4), TAGS.exifDirectory);
  return valueIn(tiff, settings, TAGS.focalLengthIn35mmFilm) || undefined;
}

/** A directory is the count of its entries, then the entries. */
function valueIn(tiff: Buffer, directory: number | undefined, tag: number): number | undefined {
  if (directory === undefined) return undefined;
  const end = Math.min(tiff.length, directory + 2 + ENTRY_BYTES * (wholeAt(tiff, directory, 2) ?? 0));
  for (let entry = directory + 2; entry < end; entry += ENTRY_BYTES) {
    if (wholeAt(tiff, entry, 2) !== tag) continue;
    const bytes = WHOLE_NUMBER_BYTES[wholeAt(tiff, entry + 2, 2) ?? 0];
    return bytes && wholeAt(tiff, entry + 8, bytes);
  }
  return undefined;
}

function wholeAt(tiff: Buffer, offset: number, bytes: number): number | undefined {
  if (offset + bytes > tiff.length) return undefined;
  return tiff.toString('latin1', 0, 2) === 'II' ? tiff.readUIntLE(offset, bytes) : tiff.readUIntBE(offset, bytes);
}
