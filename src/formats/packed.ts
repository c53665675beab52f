/*
 * JSON for values that hold typed arrays, on their way to a page of the same release. An array becomes its type and its
 * bytes in base64. Float64 travels as float32, which is what the weights are stored in and what a GPU draws.
 */

const TYPES = { Float64Array, Float32Array, Uint32Array, Uint8Array };
type TypeName = keyof typeof TYPES;

export function pack(value: unknown): string {
  return JSON.stringify(value, (_, entry: unknown) => {
    const isWhole = entry instanceof Uint32Array || entry instanceof Uint8Array;
    if (!(isWhole || entry instanceof Float64Array || entry instanceof Float32Array)) return entry;
    const { buffer } = isWhole ? entry.slice() : new Float32Array(entry);
    return { $array: entry[Symbol.toStringTag], base64: Buffer.from(buffer).toString('base64') };
  });
}

/** Runs in a browser too. */
export function unpack<T>(text: string): T {
  return JSON.parse(text, (_, entry: { $array?: TypeName; base64: string } | null) => {
    if (!entry?.$array) return entry;
    const letters = atob(entry.base64);
    const { buffer } = new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
    return entry.$array === 'Float64Array'
      ? new Float64Array(new Float32Array(buffer))
      : new TYPES[entry.$array](buffer);
  }) as T;
}
