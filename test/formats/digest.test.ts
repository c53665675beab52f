import { expect, it } from 'vitest';
import { digestOf } from '../../src/formats/digest.js';
import { range } from '../../src/numerics/statistics.js';

it('is the same for equal values, however they were made', () => {
  const view = Float64Array.of(9, 1, 2).subarray(1);
  expect(digestOf({ a: view, b: [-0], c: undefined })).toEqual(digestOf({ b: [0], a: Float64Array.of(1, 2) }));
});

it('tells apart values of other kinds, groupings and contents', () => {
  const values = [
    ...[1, '1', NaN, 'NaN', null, undefined, true, 'true', '', '\ud800', '\ud801', [], {}],
    ...[[[1], 2], [[1, 2]], ['ab', 'c'], ['a', 'bc'], { a: 1 }, { b: 1 }, [['a', 1]]],
    ...[new Uint8Array(4), new Uint32Array(1), Uint32Array.of(1), new Map([['a', 2]])],
  ];
  expect(new Set(values.map((value) => digestOf(value).toString('hex'))).size).toBe(values.length);
});

it('notices a change anywhere in a long list', () => {
  const list = range(20_000);
  for (const at of [0, 3639, 3640, 19_999]) expect(digestOf(list.with(at, -1))).not.toEqual(digestOf(list));
});

it('refuses what is not plain data', () => {
  expect(() => digestOf({ when: new Date() })).toThrow(/Date is not plain data/);
});
