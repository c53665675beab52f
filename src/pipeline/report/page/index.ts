import { basename, parse } from 'node:path';
import type { Warn } from '../../../errors.js';
import { writeAtomically } from '../../../formats/files.js';
import { markup } from '../../../formats/markup.js';
import { frameAt, type Clip } from '../../observe/clip.js';
import type { Reconstruction } from '../../reconstruct.js';
import type { RunPaths } from '../../store/run-folder.js';
import type { WorkerPool } from '../../workers/pool.js';
import { readFrameRecords } from '../frame-records.js';
import type { Highlight } from '../highlights.js';
import type { Report } from '../report.js';
import { comparisonSection } from './comparison.js';
import { reportDocument, viewerSection } from './document.js';
import { details, physicsSection, summary } from './facts.js';
import { errorPlot, lossPlot } from './plots.js';
import { maskStill, overlayStills } from './stills.js';
import { viewerModelOf } from './viewer-model.js';

const PARTS = { field: 'Field', latentMap: 'Latent map', joint: 'Field and map together', encoder: 'Encoder' } as const;

/** Writes a run's report.html. Its other files must be written already. */
export async function writeReportPage(
  paths: RunPaths,
  clip: Clip,
  { rest, solid, model, histories }: Reconstruction,
  report: Report,
  warn: Warn,
  highlights: Highlight[],
  pool: WorkerPool,
): Promise<void> {
  const records = await readFrameRecords(paths.frames);
  const mask = await maskStill(await frameAt(clip, rest.frame), rest.mask, report.video.restFrame);
  const losses = (Object.keys(PARTS) as (keyof typeof PARTS)[]).map(
    (part) => histories[part].length > 1 && lossPlot(PARTS[part], histories[part]),
  );
  const content = markup`${summary(report)}
${await comparisonSection(clip, rest, model, report.reenactment, pool)}
${viewerSection(parse(clip.video.path).name)}
${physicsSection(report)}
<section><h2>The replay and the video</h2>
<div class="tiles wide">${mask}${errorPlot(records)}</div>
<p class="hint">Below, the model is drawn in blue over the frame, and beside it from another side. White dots were trained on, and pink ones kept out.</p>
<div class="tiles wide">${await overlayStills(highlights)}</div></section>
<section><h2>Training loss</h2><div class="tiles narrow">${losses}</div></section>
${details(report)}`;
  const toy = viewerModelOf(model, rest.surface, solid.volume, rest.camera);
  await writeAtomically(paths.page, await reportDocument(`${basename(clip.video.path)}: report`, content, toy, warn));
}
