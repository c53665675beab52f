import { range } from '../../numerics/statistics.js';
import { massNorm } from '../../pipeline/assess/reconstruction-error.js';
import type { ExperimentOptions } from '../experiment.js';
import type { Column, Results, Row } from '../results.js';
import { ALL_NONLINEAR, Contest } from './contestants.js';
import { benchFor } from './effort.js';
import { fullFem, inTime, sag } from './loadings.js';
import { bar } from './specimens.js';
import { ERROR, ERROR_NOTE, LATENT_SIZE, LOAD, METHOD, SEED, summaryOf } from './summary.js';

const TIME: Column = { key: 'time', label: 'Time (s)' };
const DISPLACEMENT: Column = { key: 'displacement', label: 'Root-mean-square displacement (m)' };
const INVERTED: Column = { key: 'inverted', label: 'Most volume inverted', format: 'percent' };
const FAILED: Column = { key: 'failed', label: 'Share of rollouts failed' };
/** In m/s²: the tip swings through about a quarter of the bar's length. */
const TRAINING_GRAVITY = 2.5;
const DURATION = 1;
const LOADS = [
  { load: 'Training gravity', factor: 1 },
  { load: 'Four times the gravity', factor: 4 },
];

/** The paper's rollouts of a cantilever under the gravity that it was trained with, and under four times that. */
export async function stability(options: ExperimentOptions): Promise<Results> {
  const { effort, ops, reporter } = await benchFor(options);
  const specimen = bar(effort.vertices);
  const { body } = specimen;
  const tests = LOADS.map(({ load, factor }) => {
    const scene = inTime(sag(specimen, factor * TRAINING_GRAVITY), DURATION);
    return { load, scene, truth: fullFem(specimen, scene) };
  });
  const pathOf = (method: string, load: string, frames: Float64Array[]): Row[] =>
    range(frames.length).map((i) => ({
      method,
      load,
      time: (DURATION * i) / (frames.length - 1),
      displacement: massNorm(body, [frames[i]]),
    }));
  const paths = tests.flatMap(({ load, truth }) => pathOf('full FEM', load, truth));

  const rows = await reporter.stage('rollouts', (progress) =>
    effort.seeds.flatMap((seed, i) => {
      const contestants = new Contest(ops, specimen, tests[0].truth, effort.training, seed).matched(ALL_NONLINEAR);
      progress((i + 0.5) / effort.seeds.length);
      return tests.flatMap(({ load, scene, truth }) =>
        contestants.map((contestant) => {
          const { method, latentSize } = contestant;
          const { frames, error, converged } = contestant.attempt(scene, truth);
          if (i === 0) paths.push(...pathOf(method, load, frames));
          return {
            seed,
            load,
            method,
            latentSize,
            error,
            inverted: Math.max(...frames.map((u) => body.invertedShare(u))),
            failed: Number(!converged),
          };
        }),
      );
    }),
  );
  return {
    title: 'Stability',
    notes: [
      `A bar, held at one end, swings for ${DURATION} s under a gravity of ${TRAINING_GRAVITY} m/s² across it. Models of that swing are rolled out under the same gravity and under four times as much. ` +
        'The linear basis is enlarged until it reconstructs as well as odd-DC. The plots show the first seed.',
      ERROR_NOTE,
      'Each ± is the standard deviation over the seeds of the starting weights.',
    ],
    settings: effort,
    tables: [
      summaryOf(rows, 'Over the whole rollout', [LOAD, METHOD], [LATENT_SIZE, ERROR, INVERTED, FAILED]),
      {
        name: 'cases',
        caption: 'Every rollout',
        columns: [SEED, LOAD, METHOD, LATENT_SIZE, ERROR, INVERTED, FAILED],
        rows,
      },
    ],
    charts: LOADS.map(({ load }) => ({
      title: load,
      kind: 'line',
      x: TIME,
      y: DISPLACEMENT,
      series: METHOD.key,
      rows: paths.filter((row) => row.load === load),
    })),
  };
}
