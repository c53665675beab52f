import { expect, it } from 'vitest';
import { summarizeFit } from '../../../src/pipeline/assess/headline.js';

const error = (mean: number) => ({ observations: 9, mean, median: mean, percentile95: mean, standingStill: 20 });
const replay = (heldOut: number | null) => ({ heldOut: heldOut === null ? null : error(heldOut), fitted: error(1) });
const predicted = (error: number | null, standingStill: number) => ({ startFrame: 83, error, standingStill });

it('calls a run without a prediction good only if it was tested, fits and has no warning', () => {
  const toneOf = (heldOut: number | null, warnings: string[] = []) =>
    summarizeFit({ pixelError: replay(heldOut), warnings }).tone;
  expect([toneOf(1), toneOf(1, ['Look.']), toneOf(null), toneOf(9)]).toEqual(['good', 'warning', 'warning', 'error']);
  expect(summarizeFit({ pixelError: replay(1), warnings: [] }).headline).toBe('The model follows the video');
});

it.each([
  [predicted(3, 20), 1, 'good', /predicts the end of the clip$/],
  [predicted(11, 20), 1, 'warning', /predicts .* poorly/],
  [predicted(null, 20), 1, 'warning', /predicts .* poorly/],
  [predicted(0.4, 1.5), 1, 'warning', /moves too little/],
  [predicted(8, 1.5), 1, 'warning', /predicts .* poorly/],
  [null, 1, 'warning', /Too little is seen/],
  [predicted(3, 20), null, 'warning', /too few points/],
  [predicted(3, 20), 9, 'error', /follows the video poorly/],
  [predicted(11, 20), 9, 'error', /follows the video poorly/],
])('judges the prediction %j with a replay error of %j as %s', (prediction, heldOut, tone, headline) => {
  expect(summarizeFit({ prediction, pixelError: replay(heldOut), warnings: [] })).toMatchObject({
    tone,
    headline: expect.stringMatching(headline),
  });
});

it('tells the prediction before the replay, and counts the warnings', () => {
  const summary = summarizeFit({ prediction: predicted(3, 21), pixelError: replay(1), warnings: ['A.', 'B.'] });
  expect(summary.detail).toMatch(/3\.0 px.*standing still misses by 21\.0 px.*replay.*1\.00 px/);
  expect([summary.tone, summary.headline]).toEqual(['warning', expect.stringMatching(/predicts.*with 2 warnings$/)]);
});
