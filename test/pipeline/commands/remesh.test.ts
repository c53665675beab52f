import { expect, it } from 'vitest';
import { readMesh } from '../../../src/formats/meshes/index.js';
import { boundsOf, diagonalOf } from '../../../src/geometry/mesh.js';
import { remesh } from '../../../src/pipeline/commands/remesh.js';
import { refusal, scratchFile, scratchPath } from '../../formats/scratch.js';

const CORNERS = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1e6 0 0\n';
const SOLID = `${CORNERS}f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n`;

it('fills a surface, and then its own result, with about as many vertices as asked', async () => {
  let mesh = scratchFile('solid.obj', SOLID);
  for (const [vertices, name] of [
    [400, 'fine.node'],
    [200, 'coarse.msh'],
  ] as const) {
    const out = scratchPath(name);
    const size = await remesh({ mesh, vertices, out });
    const { surface, volume } = await readMesh(out);
    expect(Math.abs(size.vertices / vertices - 1)).toBeLessThan(0.15);
    expect(surface.positions).toHaveLength(3 * size.vertices);
    expect(volume?.tetrahedra).toHaveLength(4 * size.tetrahedra);
    // The solid's is 1.73. Its sharp tips are thickened at each pass, but the stray vertex must play no part.
    expect(diagonalOf(boundsOf(surface.positions))).toBeLessThan(2.5);
    mesh = out;
  }
});

it('refuses a bad count or target before it reads the mesh', async () => {
  const attempt = (vertices: number, out: string) => refusal(remesh({ mesh: scratchPath('none.obj'), vertices, out }));
  expect(await attempt(3, scratchPath('a.msh'))).toMatch(/at least 4/);
  expect(await attempt(1e12, scratchPath('a.msh'))).toMatch(/GB of memory.*at most \d+/);
  expect(await attempt(100, scratchPath('a.stl'))).toMatch(/no supported format/);
  expect(await attempt(100, scratchFile('a.msh', 'precious'))).toMatch(/--overwrite/);
});

it('names a mesh that encloses nothing', async () => {
  const mesh = scratchFile('sheet.obj', `${CORNERS}f 1 2 3\n`);
  expect(await refusal(remesh({ mesh, vertices: 100, out: scratchPath('a.msh') }))).toMatch(/sheet\.obj: .*no volume/);
});
