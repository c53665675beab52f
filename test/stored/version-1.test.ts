// Users have such files, so `version-1/` is never made again: a change that breaks these tests needs a migration.
// It holds a run of a small rendered duck, less the files that are only for looking at, and a mesh-based model.
import { cpSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readCoordinates } from '../../src/formats/coordinates.js';
import { infer, loadModel, simulate } from '../../src/index.js';
import { withMarks } from '../../src/pipeline/commands/marked-options.js';
import { openProject } from '../../src/studio/open-project.js';
import { outcomeOf, resultOf } from '../../src/studio/outcome.js';
import { relativeError } from '../checks.js';
import { refusal, scratchFolder } from '../formats/scratch.js';
import { answersOf } from './answers.js';

function storedCopy() {
  const folder = scratchFolder();
  cpSync(new URL('version-1', import.meta.url), folder, { recursive: true });
  return (name: string) => join(folder, name);
}

describe('what was stored in format version 1', () => {
  it.each(['run', 'mesh-model.safetensors'])('gives the same answers from %s', async (name) => {
    const at = storedCopy();
    const { displacements, code, ...rest } = answersOf(await loadModel(at(name)));
    const wanted = JSON.parse(readFileSync(at('answers.json'), 'utf8'))[name];
    expect(relativeError(displacements, wanted.displacements)).toBeLessThan(1e-5);
    expect(relativeError(code, wanted.code)).toBeLessThan(1e-5);
    expect(wanted).toMatchObject(rest);
  });

  it('can be simulated, and infers its own frames again', async () => {
    const at = storedCopy();
    writeFileSync(at('sag.json'), JSON.stringify({ version: 1, gravity: [0, 0, 1], static: true }));
    await simulate({ source: at('run'), scene: at('sag.json'), out: at('sag.npy') });
    expect(readFileSync(at('sag.npy'), 'latin1')).toContain("'shape': (1, ");
    const { model } = await infer({ run: at('run'), annotations: at('run/tracks.csv'), out: at('again') });
    const stored = answersOf(await loadModel(at('run')));
    expect(relativeError(answersOf(model).displacements, stored.displacements)).toBeLessThan(0.3);
  });

  it('opens whole in the studio, and for a batch', async () => {
    const at = storedCopy();
    const project = await openProject({ source: at('run') });
    const { marks } = await project!.footage!.marks.read();
    expect([marks.points.length, marks.hidden, marks.restFrame]).toEqual([17, [{ point: 'eye', frame: 3 }], 0]);
    expect(await withMarks({ video: at('duck.mp4'), marks: at('run/marks') })).toMatchObject({
      mesh: at('run/marks/mesh.obj'),
      annotations: at('run/marks/keypoints.csv'),
    });
    expect((await resultOf(at('run'))).records).toHaveLength(16);
    expect((await outcomeOf(at('run')))?.warnings).toHaveLength(1);
    expect((await readCoordinates(at('run/snapshots.safetensors'), 8)).values.rows).toBeGreaterThan(16);
  });
});

it('refuses, by name, a run of a newer release and one whose model is damaged', async () => {
  const at = storedCopy();
  truncateSync(at('run/model.safetensors'), 5000);
  expect(await refusal(loadModel(at('run')))).toContain(`${at('run/model.safetensors')} is damaged`);
  writeFileSync(at('run/run.json'), JSON.stringify({ format: 'odd-dc-run', version: 99, complete: true }));
  expect(await refusal(loadModel(at('run')))).toContain(`${at('run')} has format version 99`);
});
