import { createHash } from 'node:crypto';
import { parseHTML } from 'linkedom';
import { expect, it } from 'vitest';
import { markup } from '../../../src/formats/markup.js';
import { decodeModel, encodeModel } from '../../../src/formats/model.js';
import { unpack } from '../../../src/formats/packed.js';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { Random } from '../../../src/numerics/random.js';
import { reportDocument, viewerSection } from '../../../src/pipeline/report/page/document.js';
import { viewerModelOf, type ViewerModel } from '../../../src/pipeline/report/page/viewer-model.js';
import { gridVolume } from '../../fem/bar.js';
import { randomModel } from '../../fields/networks.js';
import { noWarning } from '../../formats/scratch.js';

it('holds names as text, the model unchanged, one script that its policy allows, and the licences', async () => {
  const name = '"></title><script>alert(1)</script>';
  const volume = gridVolume([2, 2, 2], [1, 1, 1]);
  const model = decodeModel(encodeModel(randomModel(new Random(1))), 'the model');
  const toy = viewerModelOf(model, { positions: volume.positions, triangles: boundaryTriangles(volume) }, volume);
  const { document } = parseHTML(
    await reportDocument(name, markup`<h1>${name}</h1>${viewerSection(name)}`, toy, noWarning),
  );
  expect([document.querySelector('h1')!.textContent, document.getElementById('toy')!.dataset.name]).toEqual([
    name,
    name,
  ]);

  const [data, script, ...others] = document.querySelectorAll('script');
  expect(others).toEqual([]);
  expect(unpack<ViewerModel>(data.textContent)).toEqual(toy);
  // The cube's middle vertex is in no triangle.
  expect(toy.surface.positions.length / 3).toBe(26);
  const policy = document.querySelector('meta[http-equiv]')!.getAttribute('content');
  expect(policy).toContain(`'sha256-${createHash('sha256').update(script.textContent).digest('base64')}'`);
  expect(document.querySelector('pre')!.textContent).toMatch(/gltf-transform[^]*three\.js authors/i);
});
