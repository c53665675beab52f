import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NodeIO } from '@gltf-transform/core';
import { validateBytes } from 'gltf-validator';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { readMesh } from '../../../src/formats/meshes/index.js';
import { IDENTITY_POSE } from '../../../src/geometry/pose.js';
import { checkOutput, writeOutput, type OutputMesh } from '../../../src/pipeline/export/motion-output.js';
import { gltf } from '../../formats/meshes/samples.js';
import { noWarning, refusal, scratchFile, scratchFolder, scratchPath } from '../../formats/scratch.js';

/** Vertex 1 is on a seam, vertex 5 is unused, and the first face has no material. */
const OBJ = `mtllib my toy.mtl
v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 2 2 2\nvt 0 0\nvt 1 0\nvt 0 0.75\nvt 0.5 0.5
f 1/1 3/3 2/2\nusemtl Skin #1\nf 1/1 2/2 4/4\nf 1/-1 4/4 3/3\nusemtl glass\nf 2/2 3/3 4/4\n`;
const MTL = `newmtl glass\nKd 1 0.5 0\nd 0.5\nillum 4
newmtl Skin #1\nKd 0 0 0\nmap_Kd -clamp on maps\\my skin.png\nmap_Bump -bm 0.3 C:\\Users\\me\\bumps.jpg\n`;

const picture = () => sharp({ create: { width: 2, height: 2, channels: 3, background: 'teal' } });

async function texturedMesh() {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'maps'));
  await picture().toFile(join(folder, 'maps', 'my skin.png'));
  await picture().toFile(join(folder, 'bumps.jpg'));
  writeFileSync(join(folder, 'my toy.mtl'), MTL);
  writeFileSync(join(folder, 'toy.obj'), OBJ);
  return readMesh(join(folder, 'toy.obj'));
}

/** Writes the mesh at rest, and returns the warnings. */
async function write(mesh: OutputMesh, out: string) {
  const rest = mesh.surface.positions;
  const frames = [{ time: 0, weights: Float64Array.of(0), pose: IDENTITY_POSE }];
  const warnings: unknown[] = [];
  await writeOutput(
    { out, onEvent: (event) => warnings.push(event) },
    { rest, shapes: [Float32Array.from(rest)], frames },
    mesh,
  );
  return warnings;
}

const appearanceOf = async (mesh: OutputMesh) => (await mesh.readAppearance!(noWarning))!;

it('keeps vertices, texture coordinates and materials in a valid .glb', async () => {
  const mesh = await texturedMesh();
  const out = scratchPath('toy.glb');
  const surface = { ...mesh.surface, colors: new Float32Array(15) };
  expect(await write({ ...mesh, surface, hasBorrowedColors: true }, out)).toEqual([]);
  expect((await validateBytes(new Uint8Array(readFileSync(out)))).issues).toMatchObject({
    numErrors: 0,
    numWarnings: 0,
  });

  const [, skin, glass] = (await new NodeIO().read(out)).getRoot().listMeshes()[0].listPrimitives();
  expect([...skin.getAttribute('POSITION')!.getArray()!]).toEqual([...surface.positions, 0, 0, 0]);
  expect(skin.getAttribute('TEXCOORD_0')!.getElement(2, [])).toEqual([0, 0.25]);
  expect(skin.getAttribute('COLOR_0')).toBeNull();
  expect(skin.getMaterial()!.getBaseColorTexture()!.getSize()).toEqual([2, 2]);
  expect(skin.getMaterial()!.getBaseColorFactor()).toEqual([1, 1, 1, 1]);
  expect(glass.getMaterial()!.getBaseColorFactor()).toEqual([1, expect.closeTo(0.214, 3), 0, 0.5]);
  expect((await appearanceOf(await readMesh(out))).uvs).toEqual((await appearanceOf(mesh)).uvs);
});

it('keeps them in numbered OBJ files, and later replaces only its own pictures', async () => {
  const mesh = await texturedMesh();
  const out = scratchFolder();
  await write(mesh, out);
  const copy = await readMesh(join(out, 'frame_000000.obj'));
  const { uvs, materials, triangleMaterials } = await appearanceOf(copy);
  expect([copy.surface, uvs]).toEqual([mesh.surface, (await appearanceOf(mesh)).uvs]);
  expect([...triangleMaterials].map((number) => materials[number]?.name)).toEqual([
    'plain',
    'Skin_1',
    'Skin_1',
    'glass',
  ]);
  expect(readFileSync(join(out, 'materials.mtl'), 'utf8')).toMatch(
    /-clamp on texture_0.png\nmap_Bump -bm 0.3 texture_1.jpg\n[^]*illum 4/,
  );
  for (const { picture } of materials[1].textures) expect(await sharp(picture.bytes).raw().toBuffer()).toHaveLength(12);

  await write({ surface: mesh.surface }, out);
  expect(readdirSync(out)).toEqual(['frame_000000.obj']);
  await picture().toFile(join(out, 'texture_0.png'));
  expect(await refusal(write(mesh, out))).toMatch(/texture_0\.png/);
});

it("keeps glTF's materials, with the texture's transform in its coordinates", async () => {
  const baseColorTexture = { index: 0, extensions: { KHR_texture_transform: { offset: [0.5, 0], scale: [0.25, 1] } } };
  const paint = {
    materials: [
      { name: 'metal', alphaMode: 'MASK', pbrMetallicRoughness: { baseColorTexture, roughnessFactor: 0.25 } },
    ],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [{ wrapS: 33071 }],
    images: [{ uri: `data:image/webp;base64,${(await picture().webp().toBuffer()).toString('base64')}` }],
  };
  const out = scratchPath('a.glb');
  await write(await readMesh(scratchFile('a.gltf', JSON.stringify(gltf(paint)))), out);
  const { uvs, materials } = await appearanceOf(await readMesh(out));
  expect([...uvs!.subarray(0, 6)]).toEqual([0.5, 0, 0.75, 0, 0.75, 1]);
  const textures = [{ role: 'color', picture: { kind: 'png' }, sampler: { wrapS: 33071 } }];
  expect(materials).toMatchObject([{ name: 'metal', alphaMode: 'MASK', metallic: 1, roughness: 0.25, textures }]);
});

it('warns of missing materials only where they would be written', async () => {
  const mesh = await readMesh(scratchFile('toy.obj', OBJ));
  expect(await write(mesh, scratchPath('a.npy'))).toEqual([]);
  expect(await write(mesh, scratchPath('a.glb'))).toEqual([
    { kind: 'warning', message: expect.stringContaining('"my toy.mtl"') },
  ]);
});

it('takes a mesh format for a folder, and for no file', async () => {
  const check = (name: string): Promise<void> => checkOutput({ out: scratchPath(name), meshFormat: 'ply' });
  for (const name of ['a.mp4', 'a.npy', 'a.glb', 'a.pvd'])
    expect(await refusal(check(name))).toContain('--mesh-format is for a folder');
  await expect(check('frames')).resolves.toBeUndefined();
});
