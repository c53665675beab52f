import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { markup, Markup } from '../../../formats/markup.js';
import { range, spread } from '../../../numerics/statistics.js';
import type { FrameRecord } from '../frame-records.js';

/** A plot is a few hundred pixels wide, so more points than this add only bytes. */
const MOST_POINTS = 500;

const ERRORS = [
  { key: 'fitted', name: 'Trained on', color: 'var(--accent)' },
  { key: 'heldOut', name: 'Kept out', color: 'var(--held-out)' },
] as const;

export function errorPlot(records: FrameRecord[]): Markup {
  const lines = ERRORS.map(({ key, color }) =>
    Plot.line(
      records.filter((record) => record[key] !== undefined),
      { x: 'frame', y: key, stroke: color },
    ),
  );
  const drawing = draw({
    width: 400,
    height: 180,
    ariaLabel: 'The mean error in each frame',
    x: { label: 'Frame', tickFormat: 'd' },
    y: { label: 'Mean error (px)', zero: true },
    marks: lines,
  });
  const keys = ERRORS.map(({ key, name }) => markup`<span class="key ${key}">${name}</span>`);
  return markup`<figure class="card"><h3>Error in each frame</h3>${drawing}<div class="legend">${keys}</div></figure>`;
}

export function lossPlot(title: string, history: number[]): Markup {
  const steps = spread(range(history.length), MOST_POINTS).filter((step) => Number.isFinite(history[step]));
  const values = steps.map((step) => history[step]);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const drawing = draw({
    width: 230,
    height: 170,
    ariaLabel: `The loss at each step: ${title}`,
    x: { label: 'Step', ticks: 3, tickFormat: 'd' },
    y: least > 0 && most > 30 * least ? { type: 'log', ticks: 3 } : { ticks: 4, tickFormat: '.3~g' },
    marks: [
      Plot.line(steps, { x: (step: number) => step, y: (step: number) => history[step], stroke: 'var(--accent)' }),
    ],
  });
  return markup`<figure class="card"><h3>${title}</h3>${drawing}</figure>`;
}

function draw({ x, y, ...options }: Plot.PlotOptions): Markup {
  const svg = Plot.plot({
    ...options,
    document: parseHTML('<!doctype html><html><body></body></html>').document,
    marginLeft: 46,
    marginBottom: 36,
    marginTop: y?.label ? 26 : 8,
    marginRight: 12,
    style: { fontSize: '11px' },
    x: { ...x, labelArrow: false, labelAnchor: 'center' },
    y: { label: null, ...y, labelArrow: false, grid: true, nice: true },
  });
  return new Markup(svg.outerHTML);
}
