import { expect, it } from 'vitest';
import { IDENTITY_POSE } from '../../../src/geometry/pose.js';
import type { Vec3 } from '../../../src/numerics/vec3.js';
import { lookAt } from '../../../src/vision/camera.js';
import { filmMotion } from '../../../src/vision/render/film.js';
import { cuboid } from '../../geometry/solids.js';

it('shows a collider where its path has taken it', () => {
  const { positions, triangles } = cuboid([0, 0, 0], [1, 1, 1]);
  const frames = [0, 1].map((time) => ({ time, weights: new Float64Array(0), pose: IDENTITY_POSE }));
  const film = (x: number, path?) => {
    const ball = { sphere: { center: [x, 0.5, 1], radius: 0.25 }, friction: 0, path };
    return [...filmMotion({ rest: positions, shapes: [], frames }, { triangles }, [ball]).frames].map(({ data }) =>
      Buffer.from(data),
    );
  };
  const [first, last] = film(0, [{ time: 1, offset: [0.5, 0, 0] }]);
  expect([first.equals(film(0)[0]), last.equals(film(0.5)[0]), first.equals(last)]).toEqual([true, true, false]);
});

it('lights the colliders, but not a filmed body', () => {
  const { positions, triangles } = cuboid([0, 0, 0], [1, 1, 1]);
  const motion = {
    rest: positions,
    shapes: [],
    frames: [{ time: 0, weights: new Float64Array(0), pose: IDENTITY_POSE }],
  };
  const ball = { sphere: { center: [0.5, 0.5, 1] as Vec3, radius: 0.25 }, friction: 0 };
  const colors = Float32Array.from(positions, (_, i) => (i % 3 === 0 ? 0.6 : 0));
  const front = triangles.subarray(6, 12);
  const view = lookAt({ width: 8, height: 6 }, 1, [0, 0, 1], [0, 0, 0]);
  const [lit, filmed] = [false, true].map((filmed) => {
    const [{ data }] = filmMotion(motion, { triangles: front, colors, filmed }, [ball], view).frames;
    return [400, 230].map((x) => [...data.subarray(3 * (300 * 800 + x), 3 * (300 * 800 + x + 1))]);
  });
  expect(filmed).toEqual([lit[0], [153, 0, 0]]);
  expect(lit[1]).not.toEqual(filmed[1]);
});
