import sharp from 'sharp';
import { z } from 'zod';
import { InputError } from '../errors.js';
import type { Pixels, Surface, SurfaceTexture } from '../geometry/mesh.js';
import { writeAtomically } from './files.js';
import { readJson } from './json.js';

const FORMAT = 'odd-dc-texture';
const VERSION = 1;
const SCHEMA = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  covered: z.string().regex(/^[01]*$/),
  uvs: z.array(z.number().min(0).max(1)),
  jpeg: z.string(),
});
const JPEG_QUALITY = 88;
/** A hundredth of a texel. */
const UV_DECIMALS = 5;

/** The picture as a JPEG, and the pixels that this gives back. */
export async function compressed({ width, height, data }: Pixels): Promise<Pick<SurfaceTexture, 'jpeg' | 'pixels'>> {
  const picture = sharp(data, { raw: { width, height, channels: 3 } });
  return decoded(await picture.jpeg({ quality: JPEG_QUALITY, chromaSubsampling: '4:4:4' }).toBuffer());
}

export function writeTexture(path: string, { covered, uvs, jpeg }: SurfaceTexture): Promise<void> {
  const content: z.output<typeof SCHEMA> = {
    format: FORMAT,
    version: VERSION,
    covered: covered.join(''),
    uvs: Array.from(uvs, (value) => Number(value.toFixed(UV_DECIMALS))),
    jpeg: Buffer.from(jpeg).toString('base64'),
  };
  return writeAtomically(path, `${JSON.stringify(content)}\n`);
}

export async function readTexture(path: string, { positions, triangles }: Surface): Promise<SurfaceTexture> {
  const { covered, uvs, jpeg } = await readJson(path, 'texture', SCHEMA);
  const picture = await decoded(Buffer.from(jpeg, 'base64')).catch(() => undefined);
  if (!picture || 3 * covered.length !== triangles.length || 3 * uvs.length !== 2 * positions.length)
    throw new InputError(`${path} is damaged, or belongs to another mesh. Delete it, or repeat the run.`);
  return { covered: Uint8Array.from(covered, Number), uvs: Float32Array.from(uvs), ...picture };
}

async function decoded(bytes: Buffer): Promise<Pick<SurfaceTexture, 'jpeg' | 'pixels'>> {
  const picture = sharp(bytes);
  if ((await picture.metadata()).format !== 'jpeg') throw new Error('The texture is not a JPEG.');
  const { data, info } = await picture.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  return { jpeg: new Uint8Array(bytes), pixels: { width: info.width, height: info.height, data } };
}
