import type { FileHandle } from 'node:fs/promises';

/** The content of a box of an MP4 or MOV file, as offsets in that file. */
export interface Box {
  start: number;
  end: number;
}

/** Those that matter come first; a damaged file could seem to have millions. */
const MOST_BOXES = 1000;

/** The movie's box and that of one of its video tracks. */
export async function findTrack(file: FileHandle, stream: number): Promise<{ movie: Box; track: Box } | undefined> {
  const movie = await firstBox(file, { start: 0, end: (await file.stat()).size }, 'moov');
  const track = movie && (await videoTracks(file, movie)).at(stream);
  return movie && track && { movie, track };
}

async function videoTracks(file: FileHandle, movie: Box): Promise<Box[]> {
  const tracks: Box[] = [];
  for await (const track of boxesIn(file, movie)) {
    const media = track.type === 'trak' && (await firstBox(file, track, 'mdia'));
    const handler = media && (await firstBox(file, media, 'hdlr'));
    if (handler && (await bytesAt(file, handler.start + 8, 4)).toString('latin1') === 'vide') tracks.push(track);
  }
  return tracks;
}

export async function firstBox(file: FileHandle, parent: Box, type: string): Promise<Box | undefined> {
  for await (const box of boxesIn(file, parent)) if (box.type === type) return box;
  return undefined;
}

/** A box starts with its length and its type. Length 1 says that a 64-bit one follows, and 0 that it is the last. */
export async function* boxesIn(file: FileHandle, parent: Box): AsyncGenerator<Box & { type: string }> {
  for (let position = parent.start, seen = 0; position < parent.end && seen < MOST_BOXES; seen++) {
    const head = await bytesAt(file, position, 16);
    const stated = head.readUInt32BE(0);
    const headBytes = stated === 1 ? 16 : 8;
    const length = stated === 1 ? Number(head.readBigUInt64BE(8)) : stated || parent.end - position;
    if (length < headBytes) return;
    const end = Math.min(position + length, parent.end);
    yield { type: head.toString('latin1', 4, 8), start: position + headBytes, end };
    position = end;
  }
}

/** Zeros past the end of the file. */
export async function bytesAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  return (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
}
