import { crc32 } from 'node:zlib';
import sharp, { type Sharp } from 'sharp';
import { InputError } from '../errors.js';
import type { RgbImage, Size } from '../vision/image.js';
import type { Mask } from '../vision/masks/mask.js';
import { readInput, writeAtomically } from './files.js';
import { foregroundOf, type MaskPicture } from './mask-picture.js';
import { SIGNATURE } from './signature.js';

/** PNG's 8 magic bytes and its IHDR chunk, which must come first. */
const PNG_HEADER_BYTES = 33;

/** Reads the mask of a frame of the given size. A copy with the same proportions is scaled to fit. */
export async function readMask(path: string, size: Size): Promise<Mask> {
  const picture = await readMaskPicture(path, size);
  const advice = 'Paint the object white and everything else black.';
  const foreground = foregroundOf(picture);
  if (!foreground) throw new InputError(`The mask ${path} looks like a photograph: it is full of midtones. ${advice}`);
  const mask = resizeMask(foreground, size);
  if (!mask.data.includes(1)) throw new InputError(`The mask ${path} is empty: it marks no pixel. ${advice}`);
  if (!mask.data.includes(0)) throw new InputError(`The mask ${path} is full: it marks every pixel. ${advice}`);
  return mask;
}

/** A mask's file as it is, which must have the proportions of a frame of the given size. */
export async function readMaskPicture(path: string, size: Size): Promise<MaskPicture> {
  const picture = await decodePicture(await readInput(path, 'mask'), path);
  checkProportions(picture, size, path);
  return picture;
}

export function checkProportions(mask: Size, size: Size, path: string): void {
  if (sameProportions(mask, size)) return;
  const turned = sameProportions({ width: mask.height, height: mask.width }, size);
  throw new InputError(
    `The mask ${path} is ${mask.width} x ${mask.height}, but the video is ${size.width} x ${size.height}, ` +
      `which is another aspect ratio. ${turned ? 'Turn it upright' : 'Draw it on a whole frame of the video'}.`,
  );
}

/** Writes a PNG that is white inside the mask and black outside. */
export async function writeMask(path: string, { width, height, data }: Mask): Promise<void> {
  const grey = data.map((inside) => (inside ? 255 : 0));
  await savePng(path, sharp(grey, { raw: { width, height, channels: 1 } }).toColourspace('b-w'));
}

export async function writePng(path: string, { width, height, data }: RgbImage): Promise<void> {
  await savePng(path, sharp(data, { raw: { width, height, channels: 3 } }));
}

async function decodePicture(bytes: Buffer, path: string): Promise<MaskPicture> {
  try {
    // A colour profile would move black and small labels.
    const image = sharp(bytes, { autoOrient: true, ignoreIcc: true });
    const { depth, format } = await image.metadata();
    // Going down to 8 bits would turn 16-bit labels into 0.
    const isDeep = depth === 'ushort';
    const { data, info } = await image
      .toColourspace(isDeep ? 'rgb16' : 'srgb')
      .ensureAlpha()
      .raw({ depth: isDeep ? 'ushort' : 'uchar' })
      .toBuffer({ resolveWithObject: true });
    const rgba = isDeep ? new Uint16Array(new Uint8Array(data).buffer) : data;
    // Lossless WebP has a "VP8L" chunk in place of "VP8 ".
    const isLossy =
      !isDeep && (format === 'jpeg' || format === 'heif' || (format === 'webp' && bytes.includes('VP8 ')));
    return { width: info.width, height: info.height, rgba, isLossy };
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0].trim();
    throw new InputError(`Cannot read the mask ${path} as a picture (${cause}). Save it as PNG.`);
  }
}

/** True if one scale gives both sides of the smaller picture, each to within a pixel. */
function sameProportions(a: Size, b: Size): boolean {
  const [small, large] = a.width < b.width ? [a, b] : [b, a];
  return Math.abs(small.width / large.width - small.height / large.height) <= 1 / large.width + 1 / large.height;
}

/** Bilinear, between pixel centres. When sharp enlarges, it moves the picture by half a source pixel. */
function resizeMask(mask: Mask, { width, height }: Size): Mask {
  if (mask.width === width && mask.height === height) return mask;
  const columns = neighboursAlong(mask.width, width);
  const data = new Uint8Array(width * height);
  neighboursAlong(mask.height, height).forEach(([top, bottom, down], y) => {
    columns.forEach(([left, right, across], x) => {
      const inRow = (row: number): number =>
        (1 - across) * mask.data[row * mask.width + left] + across * mask.data[row * mask.width + right];
      data[y * width + x] = Number((1 - down) * inRow(top) + down * inRow(bottom) >= 0.5);
    });
  });
  return { width, height, data };
}

/** For each new pixel along an axis: the old pixels before and after its centre, and the weight of the latter. */
function neighboursAlong(oldCount: number, newCount: number): [number, number, number][] {
  return Array.from({ length: newCount }, (_, pixel) => {
    const position = Math.max(0, ((pixel + 0.5) * oldCount) / newCount - 0.5);
    return [Math.floor(position), Math.min(Math.ceil(position), oldCount - 1), position % 1];
  });
}

async function savePng(path: string, image: Sharp): Promise<void> {
  const png = await image.png().toBuffer();
  await writeAtomically(path, [png.subarray(0, PNG_HEADER_BYTES), signatureChunk(), png.subarray(PNG_HEADER_BYTES)]);
}

/** A chunk is the length of its data, a four-letter type, the data, and a checksum of type and data. */
function signatureChunk(): Buffer {
  const content = Buffer.from(`tEXtComment\0${SIGNATURE}`, 'latin1');
  const chunk = Buffer.alloc(content.length + 8);
  chunk.writeUInt32BE(content.length - 4);
  content.copy(chunk, 4);
  chunk.writeUInt32BE(crc32(content), 4 + content.length);
  return chunk;
}
