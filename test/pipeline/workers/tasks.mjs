import process from 'node:process';
import { isMainThread } from 'node:worker_threads';

/** Scales numbers. A worker counts its visits, and then misbehaves as it is told to. */
export const scaling = {
  module: import.meta.url,
  name: 'scaling',
  prepare:
    ({ factor, visits, fault }) =>
    (item) => {
      if (item < 0) throw new RangeError(`${item} is negative`);
      if (isMainThread) return factor * item;
      Atomics.add(visits, 0, 1);
      if (fault === 'throws') throw new Error('only in a worker');
      if (fault === 'exits') process.exit(1);
      return factor * item;
    },
};

/** The same, for a job of one item. */
export const doubling = {
  module: import.meta.url,
  name: 'doubling',
  prepare: () => (order) => scaling.prepare({ ...order, factor: 2 })(order.item),
};
