import type { FactTable } from '../../../pipeline/report/page/physics-facts.js';
import type { Score } from '../../../pipeline/report/page/scores.js';
import { hint } from '../controls.js';
import { element } from '../dom.js';

export function scoreList(scores: Score[]): HTMLElement {
  const tiles = scores.map(({ name, value, baseline, meaning, tone = '' }) =>
    element(
      'div',
      `score ${tone}`,
      element('h3', {}, name),
      element('p', {}, element('b', {}, value), ' ', element('span', 'hint', baseline)),
      hint(meaning),
    ),
  );
  return element('div', 'scores', ...tiles);
}

export function factTable({ title, columns, rows, note }: FactTable): HTMLElement {
  const head = columns && element('tr', {}, ...columns.map((name) => element('th', { scope: 'col' }, name)));
  const body = rows.map(([name, ...cells]) =>
    element('tr', {}, element('th', { scope: 'row' }, name), ...cells.map((cell) => element('td', {}, cell))),
  );
  return element(
    'section',
    'finding',
    element('h3', {}, title),
    rows.length > 0 && element('table', {}, head, ...body),
    hint(note),
  );
}
