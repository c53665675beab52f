import { expect, it } from 'vitest';
import { physicsSentences, physicsTables } from '../../../src/pipeline/report/page/physics-facts.js';
import { scoresOf } from '../../../src/pipeline/report/page/scores.js';
import { FINDINGS } from './findings.js';

it('gives prediction, replay and reduction, in that order', () => {
  const scores = scoresOf(FINDINGS);
  expect(scores.map(({ name, value, baseline, tone }) => [name, value, baseline, tone])).toEqual([
    ['Prediction', '2.2 px', 'standing still: 21.0 px', undefined],
    ['Replay', '0.50 px', 'standing still: 17.0 px', undefined],
    ['Reduction', '12.3%', undefined, undefined],
  ]);
  expect(scores[0].meaning).toMatch(/first 70%.*last 30%/);
  expect(scores[2].meaning).toContain('nothing about the real object');
});

it('gives no number for what failed or was not tested, and no credit for a still end', () => {
  const pixelError = { ...FINDINGS.pixelError, heldOut: null };
  const untested = scoresOf({ ...FINDINGS, prediction: null, pixelError, twin: { error: NaN, pokes: 0 } });
  expect(untested.map(({ value }) => value)).toEqual(['not tested', 'not tested', 'not tested']);
  const prediction = { startFrame: 93, error: null, standingStill: 21 };
  const failed = scoresOf({ ...FINDINGS, prediction, twin: { error: Infinity, pokes: 8 } });
  expect(failed.map(({ value }) => value)).toEqual(['failed', '0.50 px', 'failed']);
  const [still] = scoresOf({ ...FINDINGS, prediction: { ...prediction, error: 0.3, standingStill: 1 } });
  expect(still).toMatchObject({ tone: 'warning', meaning: expect.stringContaining('moves too little') });
});

it('tells the support, the hardest touch, the range of the modulus and what is not settled', () => {
  expect(physicsSentences(FINDINGS)).toEqual([
    'The object is held where it stands, and touched 2 times, with up to 0.5 N.',
    "Young's modulus is 6 to 7.8 kPa. Not settled by the clip: its variation, Poisson's ratio.",
  ]);
  const [contacts, material] = physicsTables(FINDINGS);
  expect(contacts.rows[1]).toEqual(['2', '1.00 to 1.75 s', '0.5 N']);
  expect(material.rows.slice(0, 2).map((row) => row.slice(1))).toEqual([
    ['6 to 7.8 kPa', 'settled'],
    ['× 1.3', 'not settled'],
  ]);
});

it('tells of an even body that nothing holds or touches', () => {
  const settled = { stiffness: true, damping: true, variation: true, poisson: true };
  expect(
    physicsSentences({ ...FINDINGS, physics: { support: 'none', contacts: [], youngRange: [1e5, 1e5], settled } }),
  ).toEqual(['The object is free, and no touch is simulated.', "Young's modulus is 100 kPa."]);
});
