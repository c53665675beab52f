import type { Mask } from './mask.js';

/** The lengths of a mask's stretches, by rows: outside, inside, outside and so on. */
export function runsOf({ data }: Mask): number[] {
  const runs: number[] = [];
  for (let start = 0; start < data.length;) {
    const next = data.indexOf(1 - (runs.length % 2), start);
    const end = next < 0 ? data.length : next;
    runs.push(end - start);
    start = end;
  }
  return runs;
}

export function maskOfRuns(runs: number[] | Uint32Array, { width, height }: Omit<Mask, 'data'>): Mask {
  const data = new Uint8Array(width * height);
  let start = 0;
  runs.forEach((length, i) => data.fill(i % 2, start, (start += length)));
  return { width, height, data };
}
