import { expect, it } from 'vitest';
import { IDENTITY_POSE } from '../../../src/geometry/pose.js';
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
