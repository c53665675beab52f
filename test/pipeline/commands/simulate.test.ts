import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { encodeModel } from '../../../src/formats/model.js';
import { simulate } from '../../../src/pipeline/commands/simulate.js';
import { loadModel } from '../../../src/pipeline/store/run-folder.js';
import { refusal, scratchFile, scratchPath } from '../../formats/scratch.js';

const stored = (name: string) => fileURLToPath(new URL(`../../stored/${name}`, import.meta.url));
const [RUN, REST] = [stored('version-1/run'), stored('version-1/run/rest.obj')];

async function written(source: string, scene: string, mesh?: string) {
  const out = scratchPath('motion.npy');
  await simulate({ source, scene, mesh, out });
  return readFileSync(out);
}

it("puts the run's own volume behind a copy of its rest surface", async () => {
  const scene = stored('version-2/scene.json');
  const copy = scratchFile('copy.obj', readFileSync(REST));
  expect((await written(RUN, scene, copy)).equals(await written(RUN, scene))).toBe(true);
});

it('writes the motion of a freed model', async () => {
  const cubature = { points: Float64Array.of(0, 0.04, 0), weights: Float64Array.of(1e-4) };
  const model = scratchFile('model.safetensors', encodeModel({ ...(await loadModel(RUN)), cubature }));
  const scene = scratchFile('scene.json', '{"hold": [], "velocity": [0, 0, 1], "duration": 0.1, "step": 0.1}');
  const bytes = await written(model, scene, stored('version-1/run/volume.msh'));
  const frameBytes = (bytes.length - 10 - bytes.readUInt16LE(8)) / 2;
  expect(bytes.readFloatLE(bytes.length - 4) - bytes.readFloatLE(bytes.length - 4 - frameBytes)).toBeCloseTo(0.1, 6);
});

it('refuses a filmed start for a bare mesh', async () => {
  expect(await refusal(written(REST, stored('version-2/scene.json')))).toMatch(/"start" is a filmed frame.*is a mesh/);
});

it('refuses to let a bare mesh bear its weight', async () => {
  const scene = scratchFile('scene.json', '{"bearsWeight": true}');
  expect(await refusal(written(REST, scene))).toMatch(/"bearsWeight" is for a run.*is a mesh/);
});
