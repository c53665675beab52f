import { cubatureOf } from '../../fem/reduced/cubature.js';
import { ReducedElasticity } from '../../fem/reduced/elasticity.js';
import { minimizeReduced } from '../../fem/reduced/newton.js';
import { quadraticTerm } from '../../fem/reduced/terms.js';
import { IDENTITY_POSE } from '../../geometry/pose.js';
import { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { addScaled } from '../../numerics/vector.js';
import { massNorm } from '../../pipeline/assess/reconstruction-error.js';
import type { ExperimentOptions } from '../experiment.js';
import type { Column, Results } from '../results.js';
import { Contest, PAPERS_NONLINEAR, type Contestant } from './contestants.js';
import { benchFor, overCases } from './effort.js';
import { fullFem, TRAJECTORIES } from './loadings.js';
import { LATENT_SIZE, METHOD, SEED, SPREAD_NOTE, summaryOf } from './summary.js';

const ELEMENTS: Column = { key: 'elements', label: 'Elements', format: 'whole' };
const REMAINING: Column = { key: 'remaining', label: 'Displacement left', format: 'percent' };
const MOST_ELEMENTS = 5;
/** Of the noise on a snapshot's code. Codes have about unit variance. */
const START_DEVIATION = 0.3;
/** In units of Young's modulus times the radius: just enough to leave alone what the elements do not sense. */
const PROXIMITY = 1e-6;
const TOLERANCE = 1e-6;

/** The paper's test of few cubature points: how near to rest a model returns when so few elements carry its energy. */
export async function cubature(options: ExperimentOptions): Promise<Results> {
  const bench = await benchFor(options);
  const { trials, training } = bench.effort;
  const rows = await overCases(bench, 'cases', 1, ({ seed, specimen }) => {
    const contest = new Contest(bench.ops, specimen, fullFem(specimen, TRAJECTORIES.swing(specimen)), training, seed);
    return contest.matched(PAPERS_NONLINEAR).flatMap((contestant) =>
      range(MOST_ELEMENTS * trials).map((trial) => {
        const elements = 1 + Math.floor(trial / trials);
        const remaining = relax(contestant, elements, new Random(seed * MOST_ELEMENTS * trials + trial));
        return { seed, method: contestant.method, latentSize: contestant.latentSize, elements, remaining };
      }),
    );
  });
  const summary = summaryOf(rows, 'Displacement left after minimising', [METHOD, ELEMENTS], [LATENT_SIZE, REMAINING]);
  return {
    title: 'Few cubature points',
    notes: [
      `Models of one swing start from a training frame with noise on its code, and minimise the elastic energy of 1 to ${MOST_ELEMENTS} random elements, ${trials} times for each seed. ` +
        'Every method gets the same frames and elements. The linear basis is enlarged until it reconstructs as well as odd-DC.',
      'The figure is the root-mean-square displacement that is left, over that at the start. With every element it would be 0.',
      SPREAD_NOTE,
    ],
    settings: bench.effort,
    tables: [summary, { name: 'trials', caption: 'Every trial', columns: [SEED, METHOD, ELEMENTS, REMAINING], rows }],
    charts: [
      {
        title: 'Mean displacement left',
        kind: 'line',
        x: ELEMENTS,
        y: { ...REMAINING, log: true },
        series: METHOD.key,
        rows: summary.rows,
      },
      {
        title: 'With two elements',
        kind: 'box',
        x: METHOD,
        y: REMAINING,
        rows: rows.filter(({ elements }) => elements === 2),
      },
    ],
  };
}

function relax(contestant: Contestant, elements: number, random: Random): number {
  const { space, volume, material, metric } = contestant.reduced;
  const points = cubatureOf(space, volume, material, { kind: 'random', points: elements }, random);
  const latent = addScaled(
    contestant.codeOf(random.index(contestant.model.codes.rows)),
    1,
    random.normals(space.latentSize, START_DEVIATION),
  );
  const terms = [
    new ReducedElasticity(points, material),
    quadraticTerm(space.decode(latent), metric, PROXIMITY * material.young * space.radius),
  ];
  const { state } = minimizeReduced(
    space,
    metric,
    { terms, rigid: false, tolerance: TOLERANCE * space.radius, fresh: true },
    { latent, pose: IDENTITY_POSE },
  );
  const [left, start] = [state.latent, latent].map((code) =>
    massNorm(contestant.specimen.body, [contestant.displacementAt(code)]),
  );
  return left / start;
}
