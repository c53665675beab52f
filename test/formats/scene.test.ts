import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { encodeObj } from '../../src/formats/meshes/obj.js';
import { readScene } from '../../src/formats/scene.js';
import { RUBBER } from '../fem/bar.js';
import { WALL } from '../fem/scenes.js';
import { cuboid } from '../geometry/solids.js';
import { refusal, scratchFile } from './scratch.js';

const DEFAULTS = { material: RUBBER, damping: { mass: 1, stiffness: 0.01 }, hold: WALL };
const read = (scene: object) => readScene(scratchFile('scene.json', JSON.stringify(scene)), DEFAULTS);

describe('a scene', () => {
  it('takes what it leaves out from the defaults', async () => {
    const scene = await read({ material: { young: 5 }, step: 1 / 30 });
    expect(scene).toMatchObject({
      ...DEFAULTS,
      material: { ...RUBBER, young: 5 },
      gravity: [0, 0, 0],
      timing: { substeps: 4 },
    });
  });

  it('frees the body with an empty hold, and takes the corners of a box in any order', async () => {
    expect((await read({ hold: [] })).hold).toEqual({ boxes: [], balls: [] });
    expect(
      (
        await read({
          hold: [
            {
              box: [
                [1, 0, 3],
                [0, 2, 0],
              ],
            },
          ],
        })
      ).hold.boxes,
    ).toEqual([{ min: [0, 0, 0], max: [1, 2, 3] }]);
  });

  it("keeps the model's variation of stiffness, unless it names a modulus", async () => {
    const material = { ...RUBBER, variation: { centers: [[0, 0, 0]], width: 1, logs: [0.5] } };
    const materialOf = async (given: object) =>
      (await readScene(scratchFile('scene.json', JSON.stringify({ material: given })), { ...DEFAULTS, material }))
        .material;
    expect(await materialOf({ poisson: 0.2 })).toEqual({ ...material, poisson: 0.2 });
    expect(await materialOf({ young: 5 })).toEqual({ ...RUBBER, young: 5 });
  });

  it("finds a collider's mesh beside the scene", async () => {
    const path = scratchFile('scene.json', '{"colliders": [{"mesh": "step.obj"}]}');
    writeFileSync(join(dirname(path), 'step.obj'), encodeObj(cuboid([0, 0, 0], [1, 1, 1])));
    expect((await readScene(path, DEFAULTS)).colliders[0].mesh.triangles.length).toBe(36);
  });

  it.each([
    [{ gravty: [0, 0, 0] }, /gravty/],
    [{ forces: [{ at: [0, 0, 0], radius: 1, newtons: [0, 0, 1], untill: 1 }] }, /untill/],
    [{ material: { poisson: 0.5 } }, /poisson.*0\.5/],
    [{ material: { young: -1 } }, /young/],
    [{ forces: [{ at: [0, 0, 0], radius: 1, newtons: [0, 0, 1], from: 2, until: 1 }] }, /"until" must come after/],
    [{ colliders: [{ friction: 1 }] }, /exactly one of "plane"/],
    [{ static: true, duration: 1 }, /"static", but has a "duration"/],
    [{ duration: 1e6 }, /limits are/],
    [{ forces: [{ at: [0, 0, 0], radius: 1 }] }, /exactly one of "newtons", "path"/],
    [
      { forces: [{ at: [0, 0, 0], radius: 1, newtons: [0, 0, 1], path: [{ time: 0, newtons: [0, 0, 1] }] }] },
      /exactly one of "newtons"/,
    ],
    [{ colliders: [{ mesh: 'a.obj', path: [1, 1].map((time) => ({ time, offset: [0, 0, 1] })) }] }, /must increase/],
    [{ hold: [{ plane: { point: [0, 0, 0], normal: [0, 0, 0] } }] }, /normal cannot be zero/],
    [{ static: true, start: { frame: 0 } }, /"static", but has a "start"/],
    [{ start: { frame: 1.5 } }, /start.frame/],
    [{ version: 3 }, /newer release/],
  ])('is refused with its fault named: %j', async (scene, message) =>
    expect(await refusal(read(scene))).toMatch(message),
  );
});
