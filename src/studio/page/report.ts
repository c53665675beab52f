// The script of report.html: it puts the toy that the file holds into the place left for it.
import './styles/base.css';
import './styles/viewer.css';
import './styles/report.css';
import { unpack } from '../../formats/packed.js';
import type { ViewerModel } from '../../pipeline/report/page/viewer-model.js';
import { notice } from './controls.js';
import { fill, messageOf } from './dom.js';
import { PokeView } from './viewer/poke.js';

const place = document.getElementById('toy') as HTMLElement;
// The wheel scrolls the report, even over the toy. With Ctrl, which is what a pinch sends, it zooms.
place.addEventListener('wheel', (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
try {
  const toy = unpack<ViewerModel>(document.getElementById('toy-data')?.textContent ?? '');
  fill(place, new PokeView(toy, place.dataset.name ?? 'toy').root);
} catch (error) {
  fill(place, notice('error', `The toy cannot be shown. ${messageOf(error)}`));
}
