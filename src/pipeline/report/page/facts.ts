import { basename } from 'node:path';
import { markup, type Markup } from '../../../formats/markup.js';
import { summarizeFit } from '../../assess/headline.js';
import { labelOfStage } from '../../reporter.js';
import type { Report } from '../report.js';

/** The verdict, the warnings and the main figures. */
export function summary(report: Report): Markup {
  const { video, pixelError, twin, model, tracks, warnings } = report;
  const { tone, headline, detail } = summarizeFit(report);
  const figures = [
    [pixelError.heldOut && `${pixelError.heldOut.mean.toFixed(2)} px`, 'error on points kept out of training'],
    [twin.pokes > 0 && `${(100 * twin.error).toFixed(1)}%`, `off full FEM under ${twin.pokes} new pokes`],
    [
      `${tracks.marked + tracks.found}`,
      `points followed${tracks.marked > 0 ? `, ${tracks.marked} of them keypoints` : ''}`,
    ],
    [`${model.latentSize}`, `latent coordinates, for ${model.basisSize} basis fields`],
  ] as const;
  const tiles = figures.map(
    ([value, label]) => !!value && markup`<div class="card"><b>${value}</b><span class="hint">${label}</span></div>`,
  );
  return markup`<header><h1>${basename(video.path)}</h1>
<p class="hint">Frames ${video.firstFrame} to ${video.firstFrame + video.frameCount - 1}, ${video.width} × ${video.height} pixels</p>
<p class="notice verdict ${tone}"><strong>${headline}</strong>${detail}</p>
${warnings.map((warning) => markup`<p class="notice warning">${warning}</p>`)}
<div class="tiles figures">${tiles}</div></header>`;
}

function objectTable({ shape, twin }: Report): Markup {
  return table(
    'The object',
    {
      Diagonal: `${(100 * shape.diagonal).toFixed(1)} cm`,
      Support: shape.held ? 'held' : 'free',
      'Surface vertices': `${shape.surfaceVertices}`,
      'Volume vertices': `${shape.volumeVertices}`,
      "Young's modulus": `${Number((twin.material.young / 1000).toPrecision(3))} kPa`,
      'Free vibration': twin.vibration ? `${twin.vibration.hertz.toFixed(2)} Hz` : 'none seen',
    },
    `${shape.note} ${twin.note}`,
  );
}

/** The object, the settings and the time taken. */
export function details(report: Report): Markup {
  const { settings, seconds } = report;
  const texts = <T>(values: Record<string, T>, text: (value: T) => string): Record<string, string> =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, text(value)]));
  return markup`<section><h2>Details</h2><div class="tiles tables">
${objectTable(report)}
${table(
  'Settings',
  texts(settings, (value) => [value ?? 'chosen'].flat().join(', ')),
)}
${table(
  'Time of the stages that ran',
  Object.fromEntries(Object.entries(seconds).map(([stage, value]) => [labelOfStage(stage), `${value.toFixed(1)} s`])),
)}
</div></section>`;
}

function table(title: string, rows: Record<string, string>, note?: string): Markup {
  const cells = Object.entries(rows).map(
    ([name, value]) => markup`<tr><th scope="row">${name}</th><td>${value}</td></tr>`,
  );
  return markup`<div class="card"><h3>${title}</h3><table>${cells}</table>${!!note && markup`<p class="hint">${note}</p>`}</div>`;
}
