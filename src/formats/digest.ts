import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';

/** Each value starts with its kind, and each list or text with its length, so that no two values give the same bytes. */
const KINDS = { number: 0, text: 1, other: 2, bytes: 3, list: 4, record: 5 };
const BUFFER_BYTES = 1 << 15;

/** A SHA-256 of plain data: the same for equal values, however they were made and in whatever order their keys were set. */
export function digestOf(value: unknown): Buffer {
  const hash = new BufferedHash();
  absorb(hash, value);
  return hash.digest();
}

export async function digestOfFiles(paths: string[]): Promise<Buffer> {
  const hash = createHash('sha256');
  for (const path of paths) for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest();
}

function absorb(hash: BufferedHash, value: unknown): void {
  if (typeof value === 'number') {
    // Zero has two signs, and NaN many patterns of bits.
    if (Number.isNaN(value)) hash.addText(KINDS.other, 'NaN');
    else hash.addNumber(KINDS.number, value + 0);
  } else if (typeof value === 'string') {
    hash.addText(KINDS.text, value);
  } else if (value === null || (typeof value !== 'object' && typeof value !== 'function')) {
    hash.addText(KINDS.other, String(value));
  } else if (Array.isArray(value)) {
    hash.addNumber(KINDS.list, value.length);
    for (const item of value) absorb(hash, item);
  } else if (Object.getPrototypeOf(value) === Object.prototype) {
    absorbRecord(hash, value as Record<string, unknown>);
  } else if (ArrayBuffer.isView(value)) {
    hash.addText(KINDS.bytes, value.constructor.name);
    hash.addNumber(KINDS.bytes, value.byteLength);
    hash.addBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else if (value instanceof Map) {
    absorb(hash, [...value]);
  } else {
    throw new TypeError(`A ${value.constructor.name} is not plain data, and has no digest.`);
  }
}

function absorbRecord(hash: BufferedHash, record: Record<string, unknown>): void {
  const keys = Object.keys(record).filter((key) => record[key] !== undefined);
  hash.addNumber(KINDS.record, keys.length);
  for (const key of keys.sort()) {
    hash.addText(KINDS.text, key);
    absorb(hash, record[key]);
  }
}

/** Gathers small writes, since a call to the hash costs as much as hashing some hundreds of bytes. */
class BufferedHash {
  private readonly hash: Hash = createHash('sha256');
  private readonly buffer: DataView = new DataView(new ArrayBuffer(BUFFER_BYTES));
  private used: number = 0;

  addNumber(kind: number, value: number): void {
    const at = this.reserve(9);
    this.buffer.setUint8(at, kind);
    this.buffer.setFloat64(at + 1, value, true);
  }

  addText(kind: number, text: string): void {
    this.addNumber(kind, text.length);
    for (let i = 0; i < text.length; i++) this.buffer.setUint16(this.reserve(2), text.charCodeAt(i), true);
  }

  addBytes(bytes: Uint8Array): void {
    this.flush();
    this.hash.update(bytes);
  }

  digest(): Buffer {
    this.flush();
    return this.hash.digest();
  }

  /** Where the next `count` bytes go. */
  private reserve(count: number): number {
    if (this.used + count > BUFFER_BYTES) this.flush();
    this.used += count;
    return this.used - count;
  }

  private flush(): void {
    this.hash.update(new Uint8Array(this.buffer.buffer, 0, this.used));
    this.used = 0;
  }
}
