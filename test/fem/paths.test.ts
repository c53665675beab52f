import { expect, it } from 'vitest';
import { newtonsAt, offsetAt } from '../../src/fem/paths.js';
import { ALWAYS } from './scenes.js';

it('keeps a force constant beyond the ends of its path, and linear between', () => {
  const path = [
    { time: 1, newtons: [2, 0, 0] },
    { time: 3, newtons: [6, 0, 0] },
  ];
  const force = { at: [0, 0, 0], radius: 1, ...ALWAYS, path };
  expect([0, 1, 1.5, 3, Infinity].map((time) => newtonsAt(force, time)[0])).toEqual([2, 2, 3, 6, 6]);
});

it('sets an offset out from rest, unless its path has begun by then', () => {
  const path = [
    { time: 1, offset: [2, 0, 0] },
    { time: 3, offset: [6, 0, 0] },
  ];
  expect([0, 0.5, 2, Infinity].map((time) => offsetAt(path, time)[0])).toEqual([0, 1, 4, 6]);
  expect([1, 2].map((from) => offsetAt(path, from, from)[0])).toEqual([2, 4]);
});
