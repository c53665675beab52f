import { readFileSync } from 'node:fs';
import { scratchFile } from '../scratch.js';
import { convert, numberedClip } from '../video/clips.js';

export const FOCAL_KEY = 'com.apple.quicktime.camera.focal_length.35mm_equivalent';

export function word(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function box(type: string | Buffer, ...parts: (string | Buffer)[]) {
  const content = Buffer.concat([type, ...parts].map((part) => Buffer.from(part)));
  return Buffer.concat([word(content.length + 4), content]);
}

/** A track's metadata: the lens's name, then its focal length as a value of one of QuickTime's types. */
export function lensBox(value: string | Buffer, type = 1) {
  return box(
    'meta',
    box('hdlr', word(0), word(0), 'mdta', Buffer.alloc(14)),
    box('keys', word(0), word(2), box('mdta', 'com.apple.quicktime.camera.lens_model'), box('mdta', FOCAL_KEY)),
    box(
      'ilst',
      box(word(1), box('data', word(1), word(0), '57')),
      box(word(2), box('data', word(type), word(0), value)),
    ),
  );
}

/** A 16:9 MOV whose track ends with `meta`. Its index comes last, so no offset moves. */
export async function phoneClip(meta: Buffer, ...args: string[]) {
  const plain = readFileSync(convert(['-i', await numberedClip(3, 'a.mp4', 64, 36), '-c', 'copy', ...args], 'b.mov'));
  const [movie, track] = ['moov', 'trak'].map((type) => plain.lastIndexOf(type) - 4);
  const end = track + plain.readUInt32BE(track);
  for (const at of [movie, track]) plain.writeUInt32BE(plain.readUInt32BE(at) + meta.length, at);
  return scratchFile('phone.mov', Buffer.concat([plain.subarray(0, end), meta, plain.subarray(end)]));
}
