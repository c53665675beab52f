import type { Mask } from './mask.js';

/** The lengths of a mask's stretches, by rows: outside, inside, outside and so on. */
export function runsOf({ data }: Mask): number[] {
  const runs = [0];
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (data[pixel] === runs.length % 2) runs.push(0);
    runs[runs.length - 1]++;
  }
  return runs;
}

export function maskOfRuns(runs: number[], { width, height }: Omit<Mask, 'data'>): Mask {
  const data = new Uint8Array(width * height);
  let start = 0;
  runs.forEach((length, i) => data.fill(i % 2, start, (start += length)));
  return { width, height, data };
}
