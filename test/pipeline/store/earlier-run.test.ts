import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { withMarks } from '../../../src/pipeline/commands/marked-options.js';
import { usualRunFolder } from '../../../src/pipeline/store/earlier-run.js';
import { openProject } from '../../../src/studio/open-project.js';
import { pipeline } from '../../cli/command.js';
import { scratchFolder } from '../../formats/scratch.js';

const STORED = new URL('../../stored/version-1/', import.meta.url);
let folder: string;
const at = (name: string) => join(folder, name);

beforeEach(() => {
  folder = scratchFolder();
  for (const name of ['runs/duck', 'other']) cpSync(new URL('run', STORED), at(name), { recursive: true });
  for (const name of ['duck.mp4', 'runs/duck.mp4', 'second/duck.mp4']) cpSync(new URL('duck.mp4', STORED), at(name));
});

describe('an earlier run', () => {
  it.each([
    ['run second/duck.mp4', /holds the run of another video, duck.mp4/],
    ['studio second/duck.mp4', /holds the run of another video/],
    ['run runs/duck', /is a run, not a video/],
    ['infer other --annotations other/tracks.csv --out runs/duck', /model from `pipeline run`, which `infer` would/],
    ['train other --out runs/duck', /which `train` would replace/],
    ['remesh other/rest.obj --vertices 300 --out runs/duck/volume.msh', /one of a run's own files/],
    ['resample other --out runs/duck/animation.glb', /one of a run's own files/],
    ['annotations other/tracks.csv --out runs/duck/tracks.csv', /one of a run's own files/],
  ])('is not replaced by %s', async (command, message) => {
    const { status, stderr } = await pipeline(folder, ...command.split(' '));
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    for (const name of ['model.safetensors', 'volume.msh'])
      expect(readFileSync(at(`runs/duck/${name}`)).equals(readFileSync(at(`other/${name}`)))).toBe(true);
  });

  it("is named after the whole of a folder's name", async () => {
    mkdirSync(at('take.1'));
    expect(await usualRunFolder(at('take.1'))).toBe(join('runs', 'take.1'));
  });

  it('gives the studio its keypoints as it read them', async () => {
    mkdirSync(at('halved'));
    writeFileSync(at('half.csv'), 'frame,point,x,y\n1,nose,50,40\n');
    const video = { path: at('duck.mp4'), firstFrame: 0, frameCount: 16 };
    const reading = { imageSize: { width: 160, height: 90 }, frameOffset: -1 };
    writeFileSync(at('halved/report.json'), JSON.stringify({ video, annotations: at('half.csv'), reading }));
    cpSync(at('other/run.json'), at('halved/run.json'));
    const project = await openProject({ source: at('duck.mp4'), out: at('halved') });
    const { marks } = await project!.footage!.marks.read();
    expect(marks.keypoints).toMatchObject([{ frame: 0, x: 100, y: 80 }]);
  });
});

describe('saved marks', () => {
  it('are refused for a video of another length', async () => {
    const index = at('other/marks/marks.json');
    writeFileSync(index, readFileSync(index, 'utf8').replace('"frames": 16', '"frames": 20'));
    const { status, stderr } = await pipeline(folder, 'run', 'duck.mp4', '--marks', 'other/marks', '--out', 'new');
    expect([status, stderr]).toEqual([2, expect.stringContaining('with 20 frames')]);
  });

  it('are doubted for another file of the same size', async () => {
    const project = await openProject({ source: at('second/duck.mp4'), out: at('other') });
    expect(project!.notes).toEqual([expect.stringContaining('is another file')]);
  });

  it('are doubted for another mesh, and not for the same one given again', async () => {
    const notesWith = async (mesh: string): Promise<string[]> =>
      (await openProject({ source: at('duck.mp4'), out: at('marked'), mesh: at(mesh) }))!.notes;
    const tetrahedron = (tip: string): string =>
      `v -0 0 0 0.123456 0 1\nv 1 0 0 1 1 1\nv 0 1 0 1 1 1\nv ${tip} 1 1 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n`;
    writeFileSync(at('short.obj'), tetrahedron('0 0 1'));
    writeFileSync(at('tall.obj'), tetrahedron('0 0 2'));
    expect(await notesWith('short.obj')).toEqual([]);
    const index = at('marked/marks/marks.json');
    const hold = { min: [0, 0, 0], max: [1, 1, 0.1] };
    writeFileSync(index, JSON.stringify({ ...JSON.parse(readFileSync(index, 'utf8')), hold }));
    expect(await notesWith('short.obj')).toEqual([]);
    expect(await notesWith('tall.obj')).toEqual([expect.stringContaining('marked on another mesh')]);
  });

  it('give up their camera to --fov', async () => {
    const marks = at('other/marks');
    expect((await withMarks({ video: 'duck.mp4', marks })).camera).toBeDefined();
    expect((await withMarks({ video: 'duck.mp4', marks, fov: 50 })).camera).toBeUndefined();
  });

  it('give up their mask to a box, or to another rest frame', async () => {
    cpSync(at('other/mask.png'), at('other/marks/mask.png'));
    const maskWith = async (flags: object) =>
      (await withMarks({ video: at('duck.mp4'), marks: at('other/marks'), ...flags })).mask;
    expect(await maskWith({ restFrame: 0 })).toBe(at('other/marks/mask.png'));
    expect(await maskWith({ restFrame: 4 })).toBeUndefined();
    expect(await maskWith({ box: { x: 0, y: 0, width: 60, height: 60 } })).toBeUndefined();
  });
});
