// Measures the errors on rendered scenes, whose true motion is known, and fails if one is over its limit.
// The figures are in docs/evaluation.md. With arguments, it runs only the cases whose names contain one of them.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { NO_SUPPORT, type Support } from '../src/geometry/support.js';
import { positionsAt, resample, run, type Model, type RunOptions } from '../src/index.js';
import { filmDuck, type DuckFilm } from './example/scene.js';
import { filmToy } from './scenes/film.js';
import { TOYS } from './scenes/toys.js';
import { deformationError, shapeError } from './shape-errors.js';
import { twinError } from './twin-error.js';

type Truth = Pick<DuckFilm, 'surface' | 'positions' | 'solid'> & { support: Support };
type Prepare = (folder: string) => Promise<{ options: RunOptions; truth?: Truth }>;
type Figure = 'twin' | 'shape' | 'deformation' | 'pixels' | 'reduction';
type Figures = Partial<Record<Figure, number>>;

interface Case {
  prepare: Prepare;
  /** About 1.3 times what is measured, and no worse than standing still. Without the true mesh, there is nothing to compare in space. */
  limits: Figures;
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const FIGURES: Record<Figure, { label: string; format: (value: number) => string }> = {
  twin: { label: 'twin error', format: percent },
  shape: { label: '3D error', format: percent },
  deformation: { label: 'deformation error', format: percent },
  pixels: { label: 'held-out pixel error', format: (pixels) => `${pixels.toFixed(2)} px` },
  reduction: { label: 'reduction error', format: percent },
};

const GIVEN = { mesh: 'examples/toy.obj', camera: 'examples/toy.camera.json' };
let duck: DuckFilm | undefined;
const duckWith =
  (options: Partial<RunOptions>): Prepare =>
  () => {
    const film = options.mesh ? (duck ??= filmDuck()) : undefined;
    const truth = film && { ...film, support: { ...NO_SUPPORT, boxes: [film.hold] } };
    return Promise.resolve({ options: { video: 'examples/toy.mp4', ...options }, truth });
  };
const toy =
  (name: string): Prepare =>
  async (folder) => {
    const { files, ...truth } = await filmToy(TOYS[name], folder);
    return { options: files, truth: { ...truth, support: TOYS[name].scene.hold } };
  };

const CASES: Record<string, Case> = {
  'duck, mesh and camera': {
    prepare: duckWith(GIVEN),
    limits: { twin: 0.155, shape: 0.23, deformation: 0.3, pixels: 1.57, reduction: 0.148 },
  },
  'duck, mesh without camera': {
    prepare: duckWith({ mesh: GIVEN.mesh }),
    limits: { twin: 0.22, shape: 0.225, deformation: 0.3, pixels: 0.62, reduction: 0.157 },
  },
  'duck, as in the paper': {
    prepare: duckWith({ ...GIVEN, keypointsOnly: true, filmedOnly: true }),
    limits: { twin: 1, shape: 0.42, deformation: 0.5, pixels: 3, reduction: 0.66 },
  },
  'duck, no mesh': {
    prepare: duckWith({}),
    limits: { pixels: 0.82, reduction: 0.31 },
  },
  cactus: {
    prepare: toy('cactus'),
    limits: { twin: 0.28, shape: 0.04, deformation: 0.12, pixels: 0.3, reduction: 0.104 },
  },
  'cactus, hand-held': {
    prepare: toy('cactus, hand-held'),
    limits: { twin: 0.28, shape: 0.046, deformation: 0.2, pixels: 0.31, reduction: 0.2 },
  },
  'cactus, untextured': {
    prepare: toy('cactus, untextured'),
    limits: { twin: 0.9, shape: 0.28, deformation: 0.58, pixels: 1.92, reduction: 0.118 },
  },
  'starfish, dropped': {
    prepare: toy('starfish, dropped'),
    limits: { twin: 1, shape: 0.03, deformation: 0.96, pixels: 1.14, reduction: 0.1 },
  },
};

function errorsInSpace(model: Model, { surface: { positions: rest }, positions, solid, support }: Truth): Figures {
  const motion = resample(model, rest);
  const shapes = positions.map((_, frame) => positionsAt(motion, frame));
  return {
    twin: twinError(model, solid, support),
    shape: shapeError(rest, shapes, positions),
    deformation: deformationError(rest, shapes, positions),
  };
}

/** Each figure that has a limit, in words. One that is missing or NaN is not within it. */
function judge(figures: Figures, limits: Figures): { text: string; limit: string; within: boolean }[] {
  return (Object.entries(limits) as [Figure, number][]).map(([figure, limit]) => {
    const { label, format } = FIGURES[figure];
    const value = figures[figure] ?? NaN;
    return { text: `${label} ${format(value)}`, limit: format(limit), within: value <= limit };
  });
}

const wanted = process.argv.slice(2);
const chosen = Object.entries(CASES).filter(
  ([name]) => wanted.length === 0 || wanted.some((part) => name.includes(part)),
);
const failures: string[] = chosen.length > 0 ? [] : [`No such case. There are: ${Object.keys(CASES).join('; ')}.`];
for (const [name, { prepare, limits }] of chosen) {
  const folder = join('runs', 'accuracy', name.replaceAll(/\W+/g, '-'));
  await mkdir(folder, { recursive: true });
  const { options, truth } = await prepare(folder);
  const { model, report } = await run({ ...options, out: join(folder, 'run') });
  const { heldOut } = report.pixelError;
  const figures = { ...(truth && errorsInSpace(model, truth)), pixels: heldOut?.mean, reduction: report.twin.error };
  const verdicts = judge(figures, limits);
  const { latentSize, basisSize, trials } = report.model;
  const choice = trials.map((trial) => `${trial.latentSize}: ${percent(trial.error)}`).join(', ');
  console.log(`${name}: ${verdicts.map(({ text }) => text).join(', ')}`);
  const { prediction } = report;
  if (prediction)
    console.log(
      `  prediction ${prediction.error?.toFixed(1)} px, standing still ${prediction.standingStill.toFixed(1)} px`,
    );
  console.log(
    `  standing still ${heldOut?.standingStill.toFixed(1)} px, k = ${latentSize}, r = ${basisSize} (${choice}), ${report.seconds.total.toFixed(0)} s`,
  );
  for (const { text, limit, within } of verdicts)
    if (!within) failures.push(`${name}: ${text} is not within its limit of ${limit}.`);
}
console.log(`peak memory: ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`);
for (const failure of failures) console.error(failure);
if (failures.length > 0) process.exitCode = 1;
