import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { range } from '../../numerics/statistics.js';
import type { Progress } from '../reporter.js';
import { takeItems, type Answer, type Order, type Task } from './task.js';

const WORKER_SCRIPT = new URL('./worker.js', import.meta.url);
/** No stage has work for more, and each thread holds its own copy of the body. */
const MOST_THREADS = 8;

/** Finishes a job, with the calling thread's help, and gives its results in the order of its items. */
export type Pending<Result> = (progress?: Progress) => Promise<Result[]>;

/**
 * Threads that share a task's items with the main one. They take items from a counter in shared memory, so none waits
 * for the main thread, whose stages do not yield. With one thread, a job is done when its results are asked for.
 */
export class WorkerPool {
  private readonly workers: Worker[];
  private readonly listeners: Map<number, (answer?: Answer) => void> = new Map();
  private readonly apart: WorkerPool[] = [];
  private jobs: number = 0;
  private broken: boolean = false;

  /** @param threads how many work at once, the main one included */
  constructor(threads: number = Math.min(availableParallelism(), MOST_THREADS)) {
    // Source that runs without being built has no script for a worker.
    this.workers = range(existsSync(WORKER_SCRIPT) ? threads - 1 : 0).map(() =>
      new Worker(WORKER_SCRIPT, { execArgv: [] })
        .on('message', (answer: Answer) => this.listeners.get(answer.job)?.(answer))
        .on('error', () => undefined)
        .on('exit', () => {
          // Nobody knows which items it had taken, so the main thread does all that are left.
          this.broken = true;
          for (const listener of this.listeners.values()) listener();
        }),
    );
  }

  /**
   * Lets the workers begin, while the caller goes on with something else.
   * @param helps whether the caller takes the items that are left when it asks for the results, or only those that failed
   */
  start<Shared, Item, Result>(
    task: Task<Shared, Item, Result>,
    shared: Shared,
    items: Item[],
    helps: boolean = true,
  ): Pending<Result> {
    const taken = new Int32Array(new SharedArrayBuffer(4));
    const order: Order = { job: this.jobs++, module: task.module, name: task.name, shared, items, taken };
    const answers = new Map<number, Answer['result']>();
    let wake = (): void => undefined;
    this.listeners.set(order.job, (answer) => {
      if (answer) answers.set(answer.item, answer.result);
      wake();
    });
    if (!this.broken) for (const worker of this.workers) worker.postMessage(order);

    return async (progress) => {
      let work: ((item: Item) => Result | Promise<Result>) | undefined;
      const doHere = async (item: number): Promise<Result> => (work ??= await task.prepare(shared))(items[item]);
      for (const item of helps ? takeItems(order) : []) {
        answers.set(item, { value: await doHere(item) });
        progress?.((item + 1) / items.length);
      }
      while (answers.size < items.length && !this.broken) await new Promise<void>((resolve) => (wake = resolve));
      this.listeners.delete(order.job);
      const results: Result[] = [];
      for (const item of items.keys()) {
        const answer = answers.get(item);
        results.push(answer ? (answer.value as Result) : await doHere(item));
      }
      return results;
    };
  }

  /** `start`, for a single item. */
  startOne<Item, Result>(task: Task<undefined, Item, Result>, item: Item): () => Promise<Result> {
    return onlyResult(this.start(task, undefined, [item]));
  }

  /**
   * `startOne`, in a thread that ends with it, unless there is only one. It is for libraries whose memory is never freed, or
   * grows, which slows all later work in their thread (see `Workspace`).
   */
  startApart<Item, Result>(task: Task<undefined, Item, Result>, item: Item): () => Promise<Result> {
    if (this.workers.length === 0) return this.startOne(task, item);
    const pool = new WorkerPool(2);
    this.apart.push(pool);
    pool.workers[0].once('message', () => void pool.close());
    return onlyResult(pool.start(task, undefined, [item], false));
  }

  map<Shared, Item, Result>(
    task: Task<Shared, Item, Result>,
    shared: Shared,
    items: Item[],
    progress?: Progress,
  ): Promise<Result[]> {
    return this.start(task, shared, items)(progress);
  }

  /** Drops whatever is still being done. */
  async close(): Promise<void> {
    await Promise.all([...this.workers.map((worker) => worker.terminate()), ...this.apart.map((pool) => pool.close())]);
  }
}

function onlyResult<Result>(pending: Pending<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => (result ??= pending().then(([only]) => only));
}

/** The items in runs of at most `size`. The size must not follow the machine, or results would. */
export function inBatches<T>(items: T[], size: number): T[][] {
  return range(Math.ceil(items.length / size)).map((i) => items.slice(i * size, (i + 1) * size));
}
