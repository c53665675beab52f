import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export const SETTINGS = {
  // Vitest would leave one core idle, which on two doubles the time.
  maxWorkers: Math.min(availableParallelism(), 4),
  // The limits only catch hangs: no test measures time.
  testTimeout: 300_000,
  hookTimeout: 600_000,
  // OpenCV's package exports a promise, which Vitest's CommonJS interop would mistake for the module itself.
  deps: { interopDefault: false },
};

/** These mock nothing and leave the environment alone, so they share processes, and the code that is compiled there. */
const PURE = ['numerics', 'geometry', 'fem', 'fields', 'vision', 'experiments/paper', 'experiments/transfer'].map(
  (folder) => `test/${folder}/**/*.test.ts`,
);

export default defineConfig({
  test: {
    ...SETTINGS,
    projects: [
      { extends: true, test: { name: 'isolated', include: ['test/**/*.test.ts'], exclude: PURE } },
      { extends: true, test: { name: 'pure', include: PURE, isolate: false } },
    ],
  },
});
