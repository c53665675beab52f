import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { locateLandmark, markKeypoints } from '../../scripts/scenes/landmarks.js';
import { DUCK, PRINTED_DUCK } from '../../scripts/example/duck.js';
import { filmTake } from '../../scripts/scenes/film.js';
import { writeFilm } from '../../scripts/scenes/write-film.js';
import { boundsOf, diagonalOf } from '../../src/geometry/mesh.js';
import { distance, dot, pointAt, subtract } from '../../src/numerics/vec3.js';
import { lookAt, project } from '../../src/vision/camera.js';
import { rasterize, silhouette } from '../../src/vision/render/rasterize.js';

describe('the duck on its desk', () => {
  let film;
  beforeAll(() => {
    film = filmTake(DUCK, {
      size: { width: 240, height: 136 },
      frames: 20,
      simulationVertices: 300,
      surfaceVertices: 800,
    });
  });
  const isSkin = (data, pixel) => data[3 * pixel] > 1.15 * data[3 * pixel + 2];
  const topRow = ({ data }) => Array.from({ length: 240 }, (_, pixel) => pixel).filter((pixel) => isSkin(data, pixel));

  it('shows a finger while it is pushed, and none at rest or while it swings', () => {
    expect([0, 3, 9, 12, 17].map((frame) => topRow(film.render(frame)).length > 0)).toEqual([
      false,
      true,
      true,
      false,
      true,
    ]);
  });

  it('has no keypoint behind what is in the way', () => {
    const { camera, landmarks, surface } = film;
    const screen = {
      positions: Float64Array.of(-9, -9, 0.1, 9, -9, 0.1, 0, 9, 0.1),
      triangles: Uint32Array.of(0, 1, 2),
    };
    const marked = (inTheWay) => markKeypoints(landmarks, camera, surface.triangles, [surface.positions], inTheWay);
    expect([marked([]).length, marked([screen]).length]).toEqual([landmarks.length, 0]);
  });
});

describe('the printed duck', () => {
  let film;
  beforeAll(() => {
    film = filmTake(PRINTED_DUCK, {
      size: { width: 240, height: 136 },
      frames: 20,
      simulationVertices: 400,
      surfaceVertices: 1500,
    });
  });

  const landmarkAt = (name, frame) =>
    locateLandmark(
      film.landmarks.find((landmark) => landmark.name === name),
      film.positions[frame],
    );

  it('is 0.15 m across, and sits on the table', () => {
    const bounds = boundsOf(film.surface.positions);
    expect(diagonalOf(bounds)).toBeCloseTo(0.15, 2);
    expect(bounds.min[1]).toBeCloseTo(0, 4);
  });

  it('starts at rest', () => {
    expect(film.positions).toHaveLength(20);
    expect(film.positions[0]).toEqual(film.surface.positions);
    expect(film.positions[1]).toEqual(film.surface.positions);
  });

  it('keeps its base still', () => {
    const base = (positions) => positions.filter((_, i) => film.surface.positions[i - (i % 3) + 1] <= film.hold.max[1]);
    expect(base(film.surface.positions).length).toBeGreaterThan(300);
    for (const positions of film.positions) expect(base(positions)).toEqual(base(film.surface.positions));
  });

  it('moves its head, in depth too, and comes back', () => {
    const shifts = film.positions.map((_, frame) => subtract(landmarkAt('crown', frame), landmarkAt('crown', 0)));
    expect(Math.max(...shifts.map((shift) => Math.hypot(...shift)))).toBeGreaterThan(0.015);
    expect(Math.max(...shifts.map((shift) => Math.abs(dot(shift, film.camera.rotation[2]))))).toBeGreaterThan(0.008);
    expect(distance(landmarkAt('crown', 19), landmarkAt('crown', 0))).toBeLessThan(0.002);
  });

  it('stays inside the picture', () => {
    const pixels = film.positions.flatMap((positions) =>
      Array.from({ length: positions.length / 3 }, (_, vertex) => project(film.camera, pointAt(positions, vertex))),
    );
    expect(pixels.filter(([x, y]) => x < 0 || x > 240 || y < 0 || y > 136)).toEqual([]);
  });

  it('has keypoints in every fifth frame, about 0.7 px from the projected truth', () => {
    expect(new Set(film.keypoints.map(({ frame }) => frame))).toEqual(new Set([0, 5, 10, 15]));
    expect(film.keypoints.filter(({ frame }) => frame === 0)).toHaveLength(film.landmarks.length);
    const errors = film.keypoints.flatMap(({ frame, point, x, y }) => {
      const [trueX, trueY] = project(film.camera, landmarkAt(point, frame));
      return [x - trueX, y - trueY];
    });
    const deviation = Math.hypot(...errors) / Math.sqrt(errors.length);
    expect(deviation).toBeGreaterThan(0.55);
    expect(deviation).toBeLessThan(0.85);
  });

  it('leaves out the keypoints that are hidden', () => {
    const fromBehind = lookAt(film.camera, 300, [0, 0.06, -0.3], [0, 0.04, 0]);
    const seen = markKeypoints(film.landmarks, fromBehind, film.surface.triangles, [film.surface.positions]);
    expect(seen.map(({ point }) => point)).not.toContain('eye');
    expect(seen.map(({ point }) => point)).toContain('rump');
  });

  it('is drawn where the truth is', () => {
    const { data } = film.render(8);
    const truth = silhouette(rasterize(film.camera, film.positions[8], film.surface.triangles)).data;
    const wrong = truth.filter((inside, pixel) => inside !== Number(data[3 * pixel] > data[3 * pixel + 2]));
    expect(wrong.length / truth.filter(Boolean).length).toBeLessThan(0.05);
  });

  it('writes its four files', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'duck-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const [video, keypoints, mesh, camera] = ['a.mp4', 'a.csv', 'a.obj', 'a.json'].map((name) => join(folder, name));
    await writeFilm({ ...film, positions: film.positions.slice(0, 2) }, { video, keypoints, mesh, camera });
    expect((await readFile(video)).toString('latin1', 4, 8)).toBe('ftyp');
    expect((await readFile(keypoints, 'utf8')).trim().split('\n')).toHaveLength(film.keypoints.length + 1);
    expect((await readFile(mesh, 'utf8')).match(/^v /gm)).toHaveLength(film.surface.positions.length / 3);
    expect(JSON.parse(await readFile(camera, 'utf8'))).toMatchObject({ width: 240, height: 136, fx: film.camera.fx });
  });
});
