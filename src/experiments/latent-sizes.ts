import type { TestLoads } from '../fem/load-solver.js';
import { reduceBody, type ReducedBody } from '../fem/reduced/body.js';
import { DEFAULT_CUBATURE } from '../fem/reduced/cubature.js';
import type { ReducedSpace } from '../fem/reduced/space.js';
import { ReducedSystem } from '../fem/reduced/system.js';
import { ConvergenceError, Stepper } from '../fem/stepper.js';
import type { Coordinates } from '../fields/coordinates.js';
import { createLatentMap, type LatentKind, type LatentMap } from '../fields/latent-map.js';
import { reducedSpaceOf, type Model } from '../fields/model.js';
import { fitLatentMap } from '../fields/training/fit-latent.js';
import { readCoordinates } from '../formats/coordinates.js';
import { boundsOf, diagonalOf } from '../geometry/mesh.js';
import { sliceColumns } from '../numerics/matrix.js';
import { Random } from '../numerics/random.js';
import { mean, range } from '../numerics/statistics.js';
import { length, pointAt } from '../numerics/vec3.js';
import { pokeLoads, reductionError, referenceOf, referenceVertices } from '../pipeline/assess/reduction-error.js';
import { volumeOf } from '../pipeline/meshing/training-volume.js';
import { SETTINGS_SCHEMA } from '../pipeline/settings.js';
import { runPaths } from '../pipeline/store/run-folder.js';
import type { ExperimentOptions } from './experiment.js';
import { stopwatch } from './paper/methods/schedules.js';
import { ERROR, LATENT_SIZE, METHOD } from './paper/summary.js';
import type { Column, Results, Row } from './results.js';
import { openShapedRun } from './transfer/trial.js';

const KINDS: LatentKind[] = ['linear', 'odd-dc', 'odd-even'];
/** Of the run's own r, and of each r. */
const BASIS_SHARES = { full: [1 / 3, 1 / 2, 2 / 3, 1], quick: [1 / 2, 1] };
const LATENT_SHARES = { full: [1 / 4, 1 / 2, 7 / 8], quick: [1 / 2] };
/** Of the body's size, by linear elasticity. */
const REACH = 1 / 3;
/** Each poke is timed over so many steps, and lets go halfway. */
const TIMED = { steps: 20, seconds: 1 / 60 };
const BASIS_SIZE: Column = { key: 'basisSize', label: 'r' };
const STEP: Column = { key: 'step', label: 'Milliseconds a step' };
const FRONT: Column = { key: 'front', label: 'Best for its time' };

/** Which map, k and r give a run's object the least error for a step's time, under large pokes. */
export async function latentSizes({
  run: path,
  quick,
  seed,
  latentSizes: sizes,
  reporter,
}: ExperimentOptions): Promise<Results> {
  const { model, rest: surface, volume: own } = await openShapedRun(path as string);
  const { material, field, latentMap: ownMap } = model;
  const coordinates = await readCoordinates(runPaths(path as string).snapshots, ownMap.linear.columns);
  const { volume, loads } = await reporter.stage('full FEM', () => {
    const finer = volumeOf(surface, referenceVertices(own.positions.length / 3));
    return referenceOf({ volume: finer, material, support: field.support, seed }, REACH);
  });
  const setting = quick ? 'quick' : 'full';
  const { latentWidths, latentSteps } = SETTINGS_SCHEMA.parse({ quality: quick ? 'draft' : 'full' });

  const rows = await reporter.stage('maps', (progress) =>
    BASIS_SHARES[setting].flatMap((share, i, shares) => {
      progress(i / shares.length);
      const random = new Random(seed);
      const r = Math.ceil(share * ownMap.linear.columns);
      const whole = createLatentMap('linear', r, r, [], random);
      const body = reduceBody(spaceOf(field, whole), volume, material, DEFAULT_CUBATURE, random);
      const ks = (sizes ?? LATENT_SHARES[setting].map((part) => Math.floor(part * r))).filter((k) => k > 0 && k < r);
      const maps = ks.flatMap((k) => KINDS.map((kind) => createLatentMap(kind, k, r, latentWidths, random)));
      for (const map of maps)
        if (map.kind !== 'linear') fitLatentMap(map, leading(coordinates, r), { steps: latentSteps });
      return [...maps, whole].map((map): Row => {
        const mapped = { ...body, space: spaceOf(field, map) };
        const error = reductionError(mapped, loads);
        const step = Math.min(...range(2).map(() => stepTime(mapped, loads, model)));
        return { method: map.kind, latentSize: map.linear.rows, basisSize: r, error, step };
      });
    }),
  );
  const beats = (a: Row, b: Row): boolean => Number(a.step) < Number(b.step) && Number(a.error) < Number(b.error);
  for (const row of rows) row.front = rows.some((other) => beats(other, row)) ? '' : 'yes';
  const reaches = loads.pokes.flatMap(({ displacement: u }) =>
    u ? range(u.length / 3).reduce((most, vertex) => Math.max(most, length(pointAt(u, vertex))), 0) : [],
  );
  const reach = mean(reaches) / diagonalOf(boundsOf(volume.positions));
  const [x, y] = [STEP, ERROR].map((axis) => ({ ...axis, log: true }));
  return {
    title: 'Latent maps and their sizes',
    notes: [
      "Each map is trained anew on the run's own shapes, over its first r basis fields, with cubature points chosen for those fields.",
      `The error is the reduction error under ${loads.pokes.length} pokes that would move the body by a third of its size, unless they would crush it. On average they move it by ${Math.round(100 * reach)}%.`,
      'A step is timed in processor time, while each of those pokes acts and lets go. A model is best for its time if no other is both quicker and more accurate.',
    ],
    settings: { run: path, seed, quick, latentWidths, latentSteps },
    tables: [
      {
        name: 'summary',
        caption: 'Under large pokes',
        columns: [BASIS_SIZE, LATENT_SIZE, METHOD, ERROR, STEP, FRONT],
        rows,
      },
    ],
    charts: [{ title: "Error against a step's time", kind: 'dot', x, y, series: METHOD.key, rows }],
  };
}

/** The field's first columns, as many as the map weights. */
function spaceOf(field: Model['field'], latentMap: LatentMap): ReducedSpace {
  const space = reducedSpaceOf({ field, latentMap });
  return {
    ...space,
    basisAt: (points) => sliceColumns(space.basisAt(points), 0, space.basisSize),
    basisGradientAt: (points) => sliceColumns(space.basisGradientAt(points), 0, space.basisSize),
  };
}

function leading({ values, amplitudes }: Coordinates, count: number): Coordinates {
  return { values: sliceColumns(values, 0, count), amplitudes: amplitudes.slice(0, count) };
}

/** In milliseconds. A step that fails counts with the time that it took. */
function stepTime(body: ReducedBody, { pokes }: TestLoads, { damping }: Model): number {
  const times = pokes.map((poke) => {
    const loads = { ...pokeLoads(body, poke, (TIMED.steps * TIMED.seconds) / 2), damping };
    const [stepper, elapsed] = [new Stepper(new ReducedSystem(body, loads), 'bdf2'), stopwatch()];
    let steps = 0;
    try {
      while (steps < TIMED.steps) {
        steps++;
        stepper.step(TIMED.seconds);
      }
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
    }
    return elapsed() / steps;
  });
  return 1000 * mean(times);
}
