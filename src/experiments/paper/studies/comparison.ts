import { Random } from '../../../numerics/random.js';
import { mean, sum } from '../../../numerics/statistics.js';
import { relativeError } from '../../../pipeline/assess/reconstruction-error.js';
import type { Column, Row } from '../../results.js';
import { Contest } from '../contest.js';
import type { Attempt, Contestant } from '../contestant.js';
import type { Method } from '../methods/index.js';
import { Pusher } from '../pushes.js';
import type { Study } from '../study.js';
import {
  casesTable,
  EPOCHS,
  ERROR,
  ERROR_NOTE,
  grouped,
  LATENT_SIZE,
  METHOD,
  MODES,
  RECONSTRUCTION,
  SECONDS,
  SEED,
  SHAPE,
  SPREAD_NOTE,
  summaryOf,
} from '../summary.js';

const NONLINEAR: Method[] = ['odd-DC', 'odd-even', 'autoencoder'];
/** The sizes of the linear basis that are tried besides the nonlinear maps' own, in shares of their r. */
const LINEAR_SHARES = [0.3, 0.5, 0.6, 0.8, 1];
const POINTS: Column = { key: 'points', label: 'Cubature points', format: 'whole' };
const FAILED: Column = { key: 'failed', label: 'Failed solves' };
const AGAINST: Column = { key: 'against', label: 'Beside odd-DC with k' };
const EXACT: Column = { key: 'exact', label: 'Error with every element', format: 'percent' };
const FIGURES = [RECONSTRUCTION, EXACT, ERROR, SECONDS, POINTS, EPOCHS, FAILED];

/** Nonlinear maps against PCA on a motion that needs many modes: at equal k, equal reconstruction and equal time. */
export const comparison: Study = {
  async measure(bench) {
    const { effort, seed } = bench;
    const [specimen, random] = [await bench.specimen(), new Random(seed)];
    const pusher = new Pusher(specimen);
    const contest = new Contest(bench, specimen, pusher.shapes(pusher.varied(effort.poses, random)));
    const tests = pusher.answers(pusher.varied(effort.tests, random));
    const errorOf = (attempts: Attempt[]): number =>
      relativeError(
        specimen.body,
        attempts.flatMap(({ frames }) => frames),
        tests.map(({ shape }) => shape),
      );
    const rowOf = (contestant: Contestant, against: number | null = null): Row => {
      const exact = errorOf(tests.map(({ scene, shape }) => contestant.attempt(scene, [shape])));
      contestant.optimiseCubature(new Random(seed));
      const attempts = tests.map(({ scene, shape }) => contestant.timedAttempt(scene, [shape]));
      const { method, latentSize, reconstruction, reduced, training } = contestant;
      return {
        method,
        latentSize,
        against,
        reconstruction,
        exact,
        error: errorOf(attempts),
        seconds: mean(attempts.map(({ seconds }) => seconds)),
        points: reduced.cubature.weights.length,
        epochs: training.history.length,
        failed: sum(attempts.map(({ converged }) => Number(!converged))),
        modes: contest.modesFor(),
      };
    };
    const nonlinear = effort.latentSizes.flatMap((k) => NONLINEAR.map((method) => rowOf(contest.nonlinear(method, k))));
    const sizes = new Set([
      ...effort.latentSizes,
      ...LINEAR_SHARES.map((share) => Math.round(share * effort.basisSize)),
    ]);
    const matched = nonlinear
      .filter(({ method }) => method === 'odd-DC')
      .map(({ latentSize, reconstruction }) =>
        rowOf(contest.linear(contest.modesFor(Number(reconstruction))), Number(latentSize)),
      );
    return [...nonlinear, ...[...sizes].map((k) => rowOf(contest.linear(k))), ...matched];
  },

  present(all, { latentSizes, poses, tests }) {
    const rows = all.filter(({ against }) => against === null);
    const byK = (some: Row[], key: string): Row[] => some.toSorted((a, b) => Number(a[key]) - Number(b[key]));
    const oddDc = rows.filter(({ method }) => method === 'odd-DC').map((row) => ({ ...row, against: row.latentSize }));
    const equalK = byK(rows, LATENT_SIZE.key).filter(({ latentSize }) => latentSizes.includes(Number(latentSize)));
    const equalError = byK([...oddDc, ...all.filter(({ against }) => against !== null)], AGAINST.key);
    const means = summaryOf(rows, '', [METHOD, LATENT_SIZE], FIGURES).rows;
    const [x, y] = [SECONDS, ERROR].map((axis) => ({ ...axis, log: true }));
    return {
      title: 'Nonlinear maps against PCA',
      notes: [
        `Models are trained on ${poses} equilibria under random pushes on four tips at once, which PCA holds to 1% with ${Math.round(mean(rows.map(({ modes }) => Number(modes))))} modes. ` +
          `They are then solved from rest under ${tests} new pushes of that kind, each with as few cubature points as its own forces need.`,
        'At equal time, each method gives its most accurate model among those that converge no slower than odd-DC.',
        ERROR_NOTE,
        SPREAD_NOTE,
      ],
      tables: [
        summaryOf(equalK, 'At equal k', [LATENT_SIZE, METHOD], FIGURES),
        {
          ...summaryOf(equalError, 'At equal reconstruction error', [AGAINST, METHOD], [LATENT_SIZE, ...FIGURES]),
          name: 'equal-error',
        },
        {
          ...summaryOf(bestInTime(all), 'At equal time', [AGAINST, METHOD], [LATENT_SIZE, ERROR, SECONDS]),
          name: 'equal-time',
        },
        casesTable(all, [METHOD, LATENT_SIZE, AGAINST, MODES, ...FIGURES]),
      ],
      charts: [
        { title: 'Error against time: means', kind: 'line', x, y, series: METHOD.key, rows: means },
        { title: 'Error against time: every seed', kind: 'dot', x, y, series: METHOD.key, rows: all },
        { title: 'Error against k', kind: 'line', x: LATENT_SIZE, y, series: METHOD.key, rows: means },
      ],
    };
  },
};

/** For each case and each of its odd-DC models: that one, and every other method's best that is no slower. */
export function bestInTime(rows: Row[]): Row[] {
  return grouped(rows, [SEED, SHAPE]).flatMap((models) =>
    models
      .filter(({ method }) => method === 'odd-DC')
      .flatMap((own) => {
        const rivals = models.filter(
          ({ method, seconds }) => method !== own.method && Number(seconds) <= Number(own.seconds),
        );
        const best = grouped(rivals, [METHOD]).map(
          (some) => some.toSorted((a, b) => Number(a.error) - Number(b.error))[0],
        );
        return [own, ...best].map((row) => ({ ...row, against: own.latentSize }));
      }),
  );
}
