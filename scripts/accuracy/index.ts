// Measures the errors on rendered scenes, whose true motion is known, and fails if one is over its limit.
// The figures are in docs/evaluation.md. With arguments, it runs only the cases whose names start with one of them.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { readCamera } from '../../src/formats/camera.js';
import { readSurface } from '../../src/formats/meshes/index.js';
import { positionsAt, resample, run, type Model } from '../../src/index.js';
import { median } from '../../src/numerics/statistics.js';
import { CASES, GIVEN, TOYS, type Case, type Figure, type Figures, type Footage } from './cases.js';
import { nearSideErrors } from './near-side.js';
import { deformationError, shapeError } from './shape-errors.js';
import { twinError } from './twin-error.js';

const LABELS: Record<Figure, string> = {
  twin: 'twin error',
  shape: '3D error',
  deformation: 'deformation error',
  outline: 'outline error',
  image: '2D error',
  nearSide: "near side's 3D error",
  reduction: 'reduction error',
};

const percent = (share = NaN): string => `${(100 * share).toFixed(1)}%`;
const nameOf = ({ toy, given }: Case): string => `${toy}, ${given}`;
const figuresOf = ({ limits }: Case): Figure[] => Object.keys(limits) as Figure[];
const slug = (name: string): string => name.replaceAll(/\W+/g, '-');
const folderOf = (toy: string): string => join('runs', 'accuracy', slug(toy));

function errorsOnMesh(model: Model, { surface: { positions: rest }, positions, solid, support }: Footage): Figures {
  const motion = resample(model, rest);
  const shapes = positions.map((_, frame) => positionsAt(motion, frame));
  return {
    twin: twinError(model, solid, support),
    shape: shapeError(rest, shapes, positions),
    deformation: deformationError(rest, shapes, positions),
  };
}

async function errorsWithoutMesh(model: Model, out: string, footage: Footage): Promise<Figures> {
  const found = {
    surface: await readSurface(join(out, 'rest.obj')),
    camera: await readCamera(join(out, 'camera.json')),
  };
  return nearSideErrors(model, found, { ...footage, camera: await readCamera(footage.files.camera) });
}

async function measure(test: Case, footage: Footage): Promise<Figures> {
  const options = { ...GIVEN[test.given](footage.files), out: join(folderOf(test.toy), slug(test.given)) };
  const { model, report } = await run(options);
  const errors =
    'mesh' in options ? errorsOnMesh(model, footage) : await errorsWithoutMesh(model, options.out, footage);
  const figures: Figures = { ...errors, reduction: report.twin.error };
  const { prediction, pixelError, seconds } = report;
  const { latentSize, basisSize, trials } = report.model;
  console.log(
    `${nameOf(test)}: ${figuresOf(test)
      .map((figure) => `${LABELS[figure]} ${percent(figures[figure])}`)
      .join(', ')}\n` +
      `  prediction ${prediction?.error?.toFixed(1)} px (standing still ${prediction?.standingStill.toFixed(1)}), ` +
      `replay ${pixelError.heldOut?.mean.toFixed(2)} px (${pixelError.heldOut?.standingStill.toFixed(1)})\n` +
      `  k = ${latentSize}, r = ${basisSize} (${trials.map((trial) => `${trial.latentSize}: ${percent(trial.error)}`).join(', ')}), ` +
      `${seconds.total.toFixed(0)} s`,
  );
  return figures;
}

function printSummary(measured: Map<Case, Figures>): void {
  for (const given of Object.keys(GIVEN)) {
    const group = [...measured].filter(([test]) => test.given === given);
    if (group.length < 2) continue;
    console.log(`${given}, over ${group.length} toys:`);
    for (const figure of figuresOf(group[0][0])) {
      const values = group.map(([, figures]) => figures[figure] ?? NaN);
      console.log(`  ${LABELS[figure]}: median ${percent(median(values))}, worst ${percent(Math.max(...values))}`);
    }
  }
}

const wanted = process.argv.slice(2);
const chosen = CASES.filter((test) => wanted.length === 0 || wanted.some((start) => nameOf(test).startsWith(start)));
const measured = new Map<Case, Figures>();
for (const toy of new Set(chosen.map((test) => test.toy))) {
  await mkdir(folderOf(toy), { recursive: true });
  const footage = await TOYS[toy](folderOf(toy));
  for (const test of chosen) if (test.toy === toy) measured.set(test, await measure(test, footage));
}
printSummary(measured);
console.log(`peak memory: ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`);

// A figure that is missing or NaN is not within its limit.
const failures = [...measured].flatMap(([test, figures]) =>
  figuresOf(test)
    .filter((figure) => !((figures[figure] ?? NaN) <= (test.limits[figure] ?? NaN)))
    .map((figure) => `${nameOf(test)}: ${LABELS[figure]} is over its limit of ${percent(test.limits[figure])}.`),
);
if (chosen.length === 0) failures.push(`No such case. There are: ${CASES.map(nameOf).join('; ')}.`);
for (const failure of failures) console.error(failure);
if (failures.length > 0) process.exitCode = 1;
