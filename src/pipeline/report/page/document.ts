import { createHash } from 'node:crypto';
import type { Warn } from '../../../errors.js';
import { markup, Markup } from '../../../formats/markup.js';
import { pack } from '../../../formats/packed.js';
import { SIGNATURE } from '../../../formats/signature.js';
import { NOT_BUILT, readPageAsset } from './assets.js';
import type { ViewerModel } from './viewer-model.js';

/** What the report may do apart from running its script: nothing that reaches beyond the file. */
export const REPORT_POLICY =
  "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'; worker-src blob:; base-uri 'none'; form-action 'none'";

/** The section in which the script puts the toy. `name` is the stem of an exported file's name. */
export function viewerSection(name: string): Markup {
  return markup`<section><h2>Poke it</h2>
<div id="toy" data-name="${name}"><p class="notice warning">The toy needs a browser that runs JavaScript.</p></div></section>`;
}

/** One HTML file with its style, its script and the toy inside it. `content` must hold a `viewerSection`. */
export async function reportDocument(title: string, content: Markup, toy: ViewerModel, warn: Warn): Promise<string> {
  const [bundle, style, licenses] = await Promise.all(
    (['report.js', 'report.css', 'licenses.txt'] as const).map(readPageAsset),
  );
  if (bundle === undefined) warn(`report.html has no style and no toy. ${NOT_BUILT}`);
  // Either sequence would change where the HTML parser ends the script.
  const script = (bundle ?? '').replace(/<(?=\/script|!--)/gi, '\\x3C');
  const hash = createHash('sha256').update(script).digest('base64');
  return markup`<!doctype html>
<!-- ${SIGNATURE} -->
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${REPORT_POLICY}; script-src 'sha256-${hash}' 'wasm-unsafe-eval'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${new Markup(style ?? '')}</style>
<main class="report">
${content}
<footer class="hint"><details><summary>${SIGNATURE}. Licences of the code in this file</summary><pre>${licenses}</pre></details></footer>
</main>
<script type="application/json" id="toy-data">${new Markup(pack(toy).replaceAll('<', '\\u003c'))}</script>
<script>${new Markup(script)}</script>
</html>
`.text;
}
