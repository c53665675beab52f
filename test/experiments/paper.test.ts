import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { convergence } from '../../src/experiments/paper/convergence.js';
import { cubature } from '../../src/experiments/paper/cubature.js';
import { generalization } from '../../src/experiments/paper/generalization.js';
import { stability } from '../../src/experiments/paper/stability.js';
import { ERROR, METHOD, summaryOf } from '../../src/experiments/paper/summary.js';
import type { Table } from '../../src/experiments/results.js';
import { Reporter } from '../../src/pipeline/reporter.js';
import { pipeline } from '../cli/command.js';
import { scratchFolder } from '../formats/scratch.js';

const quick = () => ({ quick: true, seed: 1, reporter: new Reporter() });
const rowsWhere = ({ rows }: Table, wanted: object) =>
  rows.filter((row) => Object.entries(wanted).every(([key, value]) => row[key] === value)) as Record<string, number>[];

describe("the paper's experiments, in their quick setting", () => {
  it('reconstruction writes its files, and every method holds its trajectory', async () => {
    const folder = scratchFolder();
    const { status, stdout, stderr } = await pipeline(folder, 'evaluate', 'reconstruction', '--quick', '--json');
    expect(status, stderr).toBe(0);
    const { rows } = JSON.parse(stdout);
    expect(rows).toHaveLength(15);
    const limits = { stretch: 0.0017, swing: 0.06, poke: 0.0084 };
    for (const { trajectory, error } of rows) expect(error).toBeLessThan(limits[trajectory]);
    expect(readFileSync(join(folder, 'results/reconstruction/summary.csv'), 'utf8')).toContain('Lipschitz MLP');
  });

  it('generalization finds unseen loads harder than the training one', async () => {
    const [stretches, pokes] = (await generalization(quick())).tables;
    for (const method of ['odd-DC', 'linear']) {
      const [row] = rowsWhere(stretches, { method });
      expect(row.training).toBeLessThan(3.7e-4);
      expect(row.compression).toBeGreaterThan(row.training);
      expect(row.compression).toBeLessThan(0.12);
    }
    const [field, crom] = rowsWhere(pokes, {});
    expect(field.training).toBeLessThan(0.23);
    expect(field.larger).toBeLessThan(0.22);
    expect(field.reversed).toBeLessThan(0.26);
    expect(crom.training).toBeLessThan(0.7);
  });

  it('cubature returns nearer to rest with more elements', async () => {
    const [summary] = (await cubature(quick())).tables;
    const [one, , , , five] = rowsWhere(summary, { method: 'odd-DC' });
    expect(five.remaining).toBeLessThan(Math.min(3.2e-4, one.remaining));
  });

  it("convergence lowers the energy at every iteration, and never below full FEM's", async () => {
    const [, iterations] = (await convergence(quick())).tables;
    const excess = rowsWhere(iterations, { method: 'odd-DC', load: 'Compression' }).map((row) => row.excess);
    expect(excess.length).toBeGreaterThan(1);
    expect(excess).toEqual(excess.toSorted((a, b) => b - a));
    expect(excess.at(-1)).toBeGreaterThan(0);
    expect(excess.at(-1)).toBeLessThan(0.039);
  });

  it('stability rolls out both loads', async () => {
    const [summary] = (await stability(quick())).tables;
    // The linear basis needs no training, so only it is accurate in the quick setting.
    expect(rowsWhere(summary, { method: 'linear' })[0].error).toBeLessThan(0.047);
    const [usual, heavy] = rowsWhere(summary, { method: 'odd-DC' });
    expect(usual.error).toBeLessThan(0.62);
    expect(heavy.error).toBeGreaterThan(usual.error);
    expect(heavy.failed).toBe(0);
  });
});

it('a summary spreads over the means of the seeds', () => {
  const rows = [
    [1, 0.1],
    [1, 0.3],
    [2, 0.4],
    [2, 0.4],
  ].map(([seed, error]) => ({ seed, error, method: 'a' }));
  const [row] = summaryOf(rows, '', [METHOD], [ERROR]).rows;
  expect(row.error).toBeCloseTo(0.3);
  expect(row.errorSpread).toBeCloseTo(Math.SQRT2 / 10);
});
