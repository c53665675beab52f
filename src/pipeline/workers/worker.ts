// The script of a worker thread: it does the pool's orders in turn.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { takeItems, type Answer, type Order, type Task } from './task.js';

const port = parentPort as MessagePort;
let latest = Promise.resolve();
port.on('message', (order: Order) => {
  latest = latest.then(() => carryOut(order));
});

async function carryOut(order: Order): Promise<void> {
  const { job, module, name, shared, items } = order;
  let work: ((item: unknown) => unknown) | undefined;
  for (const item of takeItems(order)) {
    try {
      work ??= await ((await import(module)) as Record<string, Task<unknown, unknown, unknown>>)[name].prepare(shared);
      port.postMessage({ job, item, result: { value: await work(items[item]) } } satisfies Answer);
    } catch {
      // The main thread repeats the item, and so meets the error with its class and its stack.
      port.postMessage({ job, item } satisfies Answer);
      return;
    }
  }
}
