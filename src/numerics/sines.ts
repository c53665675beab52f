import { sharedWorkspace } from './kernels.js';

/** Angles that go to the kernel at once: an even number, which stays in the cache. */
const BATCH = 2048;

/** Replaces each angle by its sine, and writes its cosine if there is a place for that. */
export function takeSines(angles: Float64Array, cosines?: Float64Array): void {
  const { heap, kernels } = sharedWorkspace.reserve(2 * BATCH);
  for (let first = 0; first < angles.length; first += BATCH) {
    const count = Math.min(BATCH, angles.length - first);
    heap.set(angles.subarray(first, first + count));
    kernels.sine64(0, 8 * BATCH, count + (count % 2));
    angles.set(heap.subarray(0, count), first);
    cosines?.set(heap.subarray(BATCH, BATCH + count), first);
  }
}
