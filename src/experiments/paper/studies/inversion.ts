import { sum } from '../../../numerics/statistics.js';
import { relativeError } from '../../../pipeline/assess/reconstruction-error.js';
import type { Column } from '../../results.js';
import { Contest, PAPERS_SIZES } from '../contest.js';
import { stretching } from '../loadings.js';
import type { Method } from '../methods/index.js';
import type { Study } from '../study.js';
import { casesTable, ERROR, ERROR_NOTE, INVERTED, METHOD, RECONSTRUCTION, SPREAD_NOTE, summaryOf } from '../summary.js';

const METHODS: Method[] = ['odd-DC', 'ICNN alone', 'autoencoder'];
const ASYMMETRY: Column = { key: 'asymmetry', label: 'Distance from -u', format: 'percent' };
const ENERGY: Column = { key: 'energy', label: 'Energy, over that of u' };
const FIGURES = [RECONSTRUCTION, ASYMMETRY, { ...ERROR, label: 'Distance from full FEM' }, ENERGY, INVERTED];

/** The paper's ablation of the odd difference: what each decoder makes of its training codes with their signs reversed. */
export const inversion: Study = {
  async measure(bench) {
    const specimen = await bench.specimen();
    const { body } = specimen;
    const [shapes, reversed] = [1, -1].map((factor) => stretching(specimen, factor));
    const contest = new Contest(bench, specimen, shapes);
    const negated = (x: Float64Array): Float64Array => x.map((value) => -value);
    const energyOf = (some: Float64Array[]): number => sum(some.map((u) => body.energy(u, new Float64Array(u.length))));
    return METHODS.map((method) => {
      const contestant = contest.nonlinear(method, PAPERS_SIZES.usual);
      const [own, inverted] = [contestant.codes, contestant.codes.map(negated)].map((codes) =>
        codes.map((code) => contestant.displacementAt(code)),
      );
      return {
        method,
        reconstruction: contestant.reconstruction,
        asymmetry: relativeError(body, inverted, own.map(negated)),
        error: relativeError(body, inverted, reversed),
        energy: energyOf(inverted) / energyOf(own),
        inverted: Math.max(...inverted.map((u) => body.invertedShare(u))),
      };
    });
  },

  present: (rows) => ({
    title: 'Latent inversion',
    notes: [
      'Models of one stretch decode -q for each training code q, which decodes to u. Full FEM plays the same stretch reversed.',
      ERROR_NOTE,
      SPREAD_NOTE,
    ],
    tables: [
      summaryOf(rows, 'The shapes of the inverted codes', [METHOD], FIGURES),
      casesTable(rows, [METHOD, ...FIGURES]),
    ],
    charts: [ASYMMETRY, ENERGY].map((y) => ({ title: y.label, kind: 'dot', x: METHOD, y, rows })),
  }),
};
