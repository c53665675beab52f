// Users have such files, so `version-2/` is never made again: a change that breaks these tests needs a migration.
// It holds a run of a small rendered duck, less the files that are only for looking at.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readNpySeries } from '../../src/formats/snapshots/npy.js';
import { loadModel, simulate } from '../../src/index.js';
import { readStoredReport } from '../../src/pipeline/store/stored-report.js';
import { resultOf } from '../../src/studio/outcome.js';
import { relativeError } from '../checks.js';
import { scratchFolder } from '../formats/scratch.js';
import { answersOf, movesOf } from './answers.js';

function storedCopy() {
  const folder = scratchFolder();
  cpSync(new URL('version-2', import.meta.url), folder, { recursive: true });
  return (name: string) => join(folder, name);
}

describe('a run stored in format version 2', () => {
  it('gives the same answers, with its support and contacts', async () => {
    const at = storedCopy();
    const model = await loadModel(at('run'));
    const { displacements, code, ...rest } = answersOf(model);
    const wanted = JSON.parse(readFileSync(at('answers.json'), 'utf8'));
    expect(relativeError(displacements, wanted.displacements)).toBeLessThan(1e-5);
    expect(relativeError(code, wanted.code)).toBeLessThan(1e-5);
    expect(wanted).toMatchObject(rest);
    expect(model.field.support).toEqual(wanted.support);
    expect(model.reenactment?.contacts).toEqual(wanted.contacts);
  });

  it('acts its clip out as it did', async () => {
    const at = storedCopy();
    await simulate({ source: at('run'), scene: at('run/filmed.json'), out: at('acted.npy') });
    const { frames } = await readNpySeries(at('acted.npy'));
    const wanted = JSON.parse(readFileSync(at('answers.json'), 'utf8'));
    expect(frames).toHaveLength(16);
    expect(relativeError(movesOf(frames), wanted.acted)).toBeLessThan(0.01);
  });

  it('opens whole in the studio', async () => {
    const at = storedCopy();
    const { prediction, physics } = JSON.parse(readFileSync(at('run/report.json'), 'utf8'));
    const report = await readStoredReport(at('run'));
    expect(report?.prediction?.error).toBe(prediction.error);
    expect(report?.physics?.settled).toEqual(physics.settled);
    expect((await resultOf(at('run'))).records).toHaveLength(16);
  });
});
