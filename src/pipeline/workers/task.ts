/**
 * Work that any thread can do. `prepare` is called once in each thread that takes part, and gives the function for one
 * item. An item's result must not depend on which others that thread has done. All that goes in or out is plain data.
 */
export interface Task<Shared, Item, Result> {
  /** The URL of the module that exports the task, and the name that it has there. */
  module: string;
  name: string;
  prepare(
    shared: Shared,
  ): Promise<(item: Item) => Result | Promise<Result>> | ((item: Item) => Result | Promise<Result>);
}

/** What the pool sends to each worker. */
export interface Order {
  job: number;
  module: string;
  name: string;
  shared: unknown;
  items: unknown[];
  /** In shared memory: how many of the items have been taken. */
  taken: Int32Array;
}

/** What a worker sends back. Without a `result`, it failed at that item. */
export interface Answer {
  job: number;
  item: number;
  result?: { value: unknown };
}

export function defineTask<Shared, Item, Result>(
  module: string,
  name: string,
  prepare: Task<Shared, Item, Result>['prepare'],
): Task<Shared, Item, Result> {
  return { module, name, prepare };
}

/** Takes items until no thread has left any. */
export function* takeItems({ items, taken }: Pick<Order, 'items' | 'taken'>): Generator<number> {
  for (let item = Atomics.add(taken, 0, 1); item < items.length; item = Atomics.add(taken, 0, 1)) yield item;
}
