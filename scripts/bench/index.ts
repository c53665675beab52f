// The figures in docs/performance.md. With arguments, it runs only those parts.
import { benchFactor } from './factor.js';
import { benchLarge, benchLong, benchRuns, benchUses } from './runs.js';
import { benchStartUp } from './start-up.js';
import { benchStep } from './step.js';
import { benchTraining } from './training.js';

const PARTS: Record<string, () => void | Promise<void>> = {
  'start-up': benchStartUp,
  factor: benchFactor,
  training: benchTraining,
  run: benchRuns,
  step: benchStep,
  uses: benchUses,
  long: benchLong,
  large: benchLarge,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". Choose among ${Object.keys(PARTS).join(', ')}.`);
for (const name of wanted) {
  console.log(`\n${name}`);
  await PARTS[name]();
}
