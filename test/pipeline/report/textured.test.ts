import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { validateBytes } from 'gltf-validator';
import { beforeAll, expect, it } from 'vitest';
import { readSurface } from '../../../src/formats/meshes/index.js';
import { pack, unpack } from '../../../src/formats/packed.js';
import { writeTexture } from '../../../src/formats/texture.js';
import type { Surface } from '../../../src/geometry/mesh.js';
import { exportMotion } from '../../../src/pipeline/commands/resample.js';
import { openClip } from '../../../src/pipeline/observe/clip.js';
import { outlineOf } from '../../../src/pipeline/observe/rest/shape.js';
import { drawable } from '../../../src/pipeline/report/page/viewer-model.js';
import { textured } from '../../../src/pipeline/report/textured.js';
import { openRun, runPaths } from '../../../src/pipeline/store/run-folder.js';
import { resizeCamera } from '../../../src/vision/camera.js';
import { noWarning, refusal, scratchPath } from '../../formats/scratch.js';

const stored = (name: string) => fileURLToPath(new URL(`../../stored/version-1/${name}`, import.meta.url));
let surface: Surface;

async function texturedAt(workingSize: number) {
  const { rest, camera: full } = await openRun(stored('run'));
  const clip = await openClip(stored('duck.mp4'), {}, workingSize, noWarning);
  const camera = resizeCamera(full!, clip.size);
  return (await textured({ frame: 0, surface: rest!, camera, mask: outlineOf(rest!, camera), source: 'mesh' }, clip))
    .surface;
}

async function texturedRun() {
  const run = scratchPath('run');
  cpSync(stored('run'), run, { recursive: true });
  await writeTexture(runPaths(run).texture, surface.texture!);
  return run;
}

async function glbOf(run: string, vertices?: number) {
  const out = scratchPath('motion.glb');
  await exportMotion({ run, out, vertices });
  const bytes = readFileSync(out);
  const { issues } = await validateBytes(new Uint8Array(bytes));
  expect([issues.numErrors, issues.numWarnings]).toEqual([0, 0]);
  const { materials, meshes } = JSON.parse(bytes.toString('utf8', 20, 20 + bytes.readUInt32LE(12)));
  const parts = meshes[0].primitives.map(({ attributes, material }) => ({
    colored: 'COLOR_0' in attributes,
    textured: 'baseColorTexture' in materials[material].pbrMetallicRoughness,
    unlit: materials[material].extensions?.KHR_materials_unlit !== undefined,
  }));
  return { out, parts };
}

beforeAll(async () => void (surface = await texturedAt(960)));

it("cuts the texture at the video's size, whatever the working size", async () => {
  expect((await texturedAt(120)).texture!.pixels!.width).toBe(surface.texture!.pixels!.width);
});

it('exports filmed colours unlit, textured on their own surface, and those of earlier runs lit', async () => {
  const run = await texturedRun();
  const { out, parts } = await glbOf(run);
  expect(parts).toEqual([
    { colored: true, textured: false, unlit: true },
    { colored: false, textured: true, unlit: true },
  ]);
  const { positions, colors } = await readSurface(out);
  expect([positions.length, colors?.length]).toEqual([surface.positions.length, surface.positions.length]);
  expect((await glbOf(run, 200)).parts).toEqual([{ colored: true, textured: false, unlit: true }]);
  expect((await glbOf(stored('run'))).parts).toEqual([{ colored: true, textured: false, unlit: false }]);
});

it('reads its texture back, and refuses a damaged one or that of another mesh', async () => {
  const run = await texturedRun();
  const { uvs, ...read } = (await openRun(run)).rest!.texture!;
  expect(surface.texture).toMatchObject(read);
  uvs.forEach((value, i) => expect(value).toBeCloseTo(surface.texture!.uvs[i], 4));
  const path = runPaths(run).texture;
  const content = JSON.parse(readFileSync(path, 'utf8'));
  for (const fault of [{ jpeg: 'AAAA' }, { covered: '01' }, { uvs: [0, 0] }]) {
    writeFileSync(path, JSON.stringify({ ...content, ...fault }));
    expect(await refusal(openRun(run))).toMatch(/damaged, or belongs to another mesh/);
  }
});

it('sends a page the JPEG without its pixels', () => {
  const { filmed, texture } = unpack<Surface>(pack(drawable(surface)));
  expect([filmed, texture]).toEqual([true, { ...surface.texture, pixels: undefined }]);
});
