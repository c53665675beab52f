// Users have such files, so `version-2/scene.json` is never changed: a change that breaks this test needs a migration.
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { readScene } from '../../src/formats/scene.js';
import { RUBBER } from '../fem/bar.js';
import { ALWAYS, WALL } from '../fem/scenes.js';

it('opens a scene of format version 2 with its values', async () => {
  const defaults = { material: RUBBER, damping: { mass: 0, stiffness: 0.01 }, hold: WALL };
  expect(await readScene(fileURLToPath(new URL('version-2/scene.json', import.meta.url)), defaults)).toEqual({
    ...defaults,
    gravity: [0, 0, 0],
    velocity: [0, 0, 0],
    start: { frame: 3 },
    hold: { boxes: [], balls: [], planes: [{ point: [0, 0.005, 0], normal: [0, 1, 0] }] },
    forces: [
      {
        at: [0, 0.08, 0],
        radius: 0.02,
        ...ALWAYS,
        path: [
          { time: 0, newtons: [0, 0, 0] },
          { time: 0.1, newtons: [0, -0.5, 0] },
        ],
      },
    ],
    handles: [
      { at: [-0.04, 0.045, 0], radius: 0.02, ...ALWAYS, turns: true, path: [{ time: 0.1, offset: [0, 0.002, 0] }] },
    ],
    colliders: [
      { sphere: { center: [0.1, 0.05, 0], radius: 0.02 }, friction: 0.5, path: [{ time: 0.1, offset: [-0.03, 0, 0] }] },
    ],
    timing: { duration: 0.1, step: 1 / 60, substeps: 2, integrator: 'bdf2' },
  });
});
