import { afterEach, expect, it } from 'vitest';
// Workers run the built code.
import { WorkerPool } from '../../../dist/pipeline/workers/pool.js';
import { doubling, scaling } from './tasks.mjs';

let pool: WorkerPool;
const counter = () => new Int32Array(new SharedArrayBuffer(4));
afterEach(() => pool.close());

it.each([undefined, 'throws', 'exits'])('gives every result in order when a worker %s', async (fault) => {
  pool = new WorkerPool(3);
  const visits = counter();
  const pending = pool.start(scaling, { factor: 2, visits, fault }, [1, 2, 3, 4, 5]);
  await expect.poll(() => visits[0], { timeout: 60_000 }).toBeGreaterThan(0);
  expect(await pending()).toEqual([2, 4, 6, 8, 10]);
  expect(await pool.map(scaling, { factor: 3, visits }, [1, 2])).toEqual([3, 6]);
});

it.each([1, 2])("passes on an item's own error, on %i threads", async (threads) => {
  pool = new WorkerPool(threads);
  await expect(pool.map(scaling, { factor: 2, visits: counter() }, [1, -1])).rejects.toThrow(RangeError);
});

it.each([
  [undefined, 2, 1],
  ['throws', 2, 1],
  ['exits', 2, 1],
  [undefined, 1, 0],
])('does an item apart when its thread %s, on %i threads', async (fault, threads, visited) => {
  pool = new WorkerPool(threads);
  const visits = counter();
  expect(await pool.startApart(doubling, { visits, fault, item: 4 })()).toBe(8);
  expect(visits[0]).toBe(visited);
});
