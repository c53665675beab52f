// Users have such files, so `version-2-textured/` is never made again: a change that breaks these tests needs a migration.
// It holds a run of a small rendered duck without its mesh, which has a texture and an encoder of fitted features.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { openRun } from '../../src/pipeline/store/run-folder.js';
import { relativeError } from '../checks.js';
import { answersOf, encodedReplay, textureAnswers } from './answers.js';

const at = (name: string) => fileURLToPath(new URL(`version-2-textured/${name}`, import.meta.url));
const wanted = JSON.parse(readFileSync(at('answers.json'), 'utf8'));

it('a stored encoder of fitted features gives the same answers', async () => {
  const { model, rest } = await openRun(at('run'));
  expect(model.encoder.features).toBe('fitted');
  expect(relativeError(answersOf(model).displacements, wanted.displacements)).toBeLessThan(1e-5);
  expect(relativeError(encodedReplay(model, rest!.positions), wanted.encoded)).toBeLessThan(1e-5);
});

it('a stored texture lies on its mesh as it did', async () => {
  const { rest } = await openRun(at('run'));
  const { color, ...layout } = textureAnswers(rest!.texture!);
  expect(wanted.texture).toMatchObject(layout);
  // JPEG decoders round differently.
  expect(relativeError(color, wanted.texture.color)).toBeLessThan(0.01);
});
