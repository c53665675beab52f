import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { physicsTables } from '../../src/pipeline/report/page/physics-facts.js';
import { scoresOf } from '../../src/pipeline/report/page/scores.js';
import { outcomeOf } from '../../src/studio/outcome.js';
import { scratchFolder } from '../formats/scratch.js';
import { FINDINGS } from '../pipeline/report/findings.js';
import { packaged } from './example.js';

const REPORT = { ...FINDINGS, video: { ...FINDINGS.video, path: 'clip.mp4' } };

async function outcomeWith(report: object) {
  const folder = scratchFolder();
  for (const name of ['model.safetensors', 'filmed.json']) writeFileSync(join(folder, name), '');
  writeFileSync(join(folder, 'report.json'), JSON.stringify(report));
  return (await outcomeOf(folder))!;
}

it('gives the three figures, the physics and filmed.json', async () => {
  const { verdict, scores, physics, files } = await outcomeWith(REPORT);
  expect(verdict?.headline).toBe('The simulation predicts the end of the clip');
  expect([scores, physics]).toEqual([scoresOf(FINDINGS), physicsTables(FINDINGS)]);
  expect(files).toContain('filmed.json');
});

it("gives only the replay's verdict for a report of version 1 or of infer, and none for train's", async () => {
  const stored = JSON.parse(readFileSync(packaged('test/stored/version-1/run/report.json'), 'utf8'));
  for (const report of [stored, { pixelError: FINDINGS.pixelError }]) {
    const { verdict, scores, physics } = await outcomeWith(report);
    expect(verdict?.headline).toMatch(/^The model follows the video/);
    expect([scores, physics]).toEqual([undefined, undefined]);
  }
  expect(await outcomeWith({ warnings: ['Look.'] })).toMatchObject({ verdict: undefined, warnings: ['Look.'] });
});

it('keeps the rest of a report whose physics cannot be read', async () => {
  const { scores, physics } = await outcomeWith({ ...REPORT, physics: { support: 'magnet' } });
  expect([scores, physics]).toEqual([scoresOf(FINDINGS), undefined]);
});
