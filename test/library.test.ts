import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { build, type Rolldown } from 'vite';
import { describe, expect, it } from 'vitest';
import * as library from '../src/index.js';
import * as simulation from '../src/simulation.js';
import { encodeModel } from '../src/formats/model.js';
import { boundaryTriangles } from '../src/geometry/volume.js';
import { Random } from '../src/numerics/random.js';
import { difference, norm } from '../src/numerics/vector.js';
import { relativeError } from './checks.js';
import { describeWith } from './describe-with.js';
import { gridVolume } from './fem/bar.js';
import { randomModel, randomPoints } from './fields/networks.js';
import { scratchFile } from './formats/scratch.js';

const { InputError, positionsAt, resample, Twin } = library;
const model = randomModel(new Random(1));
const grid = gridVolume([4, 4, 4], [2, 2, 2]);
const cube = { ...grid, positions: grid.positions.map((x) => x - 1) };
const push = (newtons: number) => ({
  forces: [
    { at: [0, 1, 0] as [number, number, number], radius: 0.8, newtons: [newtons, 0, 0] as [number, number, number] },
  ],
});

it('exports what the manual lists, and nothing else', () => {
  const manual = readFileSync('docs/library.md', 'utf8');
  const portable = [
    'ConvergenceError',
    'InputError',
    'Twin',
    'decodeModel',
    'evaluateBasis',
    'positionsAt',
    'resample',
  ];
  const all = [...portable, 'infer', 'loadModel', 'readKeypoints', 'remesh', 'run', 'simulate', 'train'];
  expect(Object.keys(simulation).sort()).toEqual(portable);
  expect(Object.keys(library).sort()).toEqual(all.sort());
  for (const name of all) expect(manual).toContain(`\`${name}`);
});

describe('a twin', () => {
  it('comes to rest at its static equilibrium, and answers a reversed load with about the reverse', () => {
    const moved = (scene: simulation.SceneInput, steps: number) => {
      const twin = new Twin(model, cube, scene);
      for (let step = 0; step < steps; step++) twin.step();
      return difference(twin.positions(), cube.positions);
    };
    const balance = moved({ ...push(100), static: true }, 1);
    expect(norm(balance)).toBeGreaterThan(0);
    expect(relativeError(moved({ ...push(100), step: 1, substeps: 1, integrator: 'euler' }, 20), balance)).toBeLessThan(
      1e-6,
    );
    expect(
      relativeError(
        moved({ ...push(-100), static: true }, 1).map((u) => -u),
        balance,
      ),
    ).toBeLessThan(7e-5);
  });

  it('takes a surface, and falls freely once nothing holds it', () => {
    const twin = new Twin(
      model,
      { positions: cube.positions, triangles: boundaryTriangles(cube) },
      { hold: [], gravity: [0, -10, 0] },
    );
    for (let step = 0; step < 30; step++) twin.step();
    expect(twin.time).toBeCloseTo(0.5);
    expect(twin.positions()[1] - cube.positions[1]).toBeCloseTo(-1.25, 2);
  });

  it('names a fault in its mesh or its scene', () => {
    expect(() => new Twin(model, { ...cube, tetrahedra: [0, 1, 2, 999] })).toThrow(/from 0 to 124/);
    expect(() => new Twin(model, cube, { gravty: [0, 1, 0] } as object)).toThrow(/gravty/);
    expect(() => new Twin(model, cube, { colliders: [{ mesh: 'floor' }] })).toThrow(InputError);
  });
});

it('bundles its simulation entry into code that runs without Node', async () => {
  const built = await build({
    configFile: false,
    logLevel: 'error',
    build: { write: false, lib: { entry: 'dist/simulation.js', formats: ['iife'], name: 'oddDc' } },
  });
  const [{ code, moduleIds }] = (built as Rolldown.RolldownOutput[])[0].output;
  expect(moduleIds.filter((id) => /fields\/training|browser-external|node:/.test(id))).toEqual([]);
  const scene = { ...push(100), static: true };
  const program = `${code}; const twin = new oddDc.Twin(oddDc.decodeModel(Uint8Array.from(bytes)), cube, JSON.parse(scene)); twin.step(); twin.positions();`;
  const got = runInNewContext(program, {
    bytes: encodeModel(model),
    cube,
    scene: JSON.stringify(scene),
    TextDecoder,
    TextEncoder,
    atob,
  });
  const twin = new Twin(model, cube, scene);
  twin.step();
  expect(relativeError(difference(got, cube.positions), difference(twin.positions(), cube.positions))).toBeLessThan(
    1e-3,
  );
});

const PYTHON = ['python3', '/usr/bin/python3'].find((python) => spawnSync(python, ['-c', 'import numpy']).status === 0);

describeWith('NumPy', PYTHON !== undefined, () => {
  it("the manual's lines give the same positions", () => {
    const [, lines] = /```python\n(.*?)```/s.exec(readFileSync('docs/library.md', 'utf8'))!;
    const held = {
      ...model,
      field: {
        ...model.field,
        support: {
          ...model.field.support,
          balls: [{ center: [1, 1, 1] as [number, number, number], radius: 0.9 }],
          planes: [{ point: [0, -0.5, 0], normal: [0, 0.8, 0.6] }],
        },
      },
    };
    const points = randomPoints(new Random(2), 200);
    const program = `${lines}\nimport sys\nprint(positions(sys.argv[1], np.array(json.load(sys.stdin)).reshape(-1, 3), 2).ravel().tolist())`;
    const printed = execFileSync(PYTHON!, ['-c', program, scratchFile('model.safetensors', encodeModel(held))], {
      input: JSON.stringify([...points]),
      encoding: 'utf8',
    });
    expect(relativeError(JSON.parse(printed), positionsAt(resample(held, points), 2))).toBeLessThan(1e-6);
  });
});
