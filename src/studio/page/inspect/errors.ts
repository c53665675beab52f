import type { FrameRecord } from '../../../pipeline/report/frame-records.js';
import { element, setText, svgElement } from '../dom.js';

const SERIES = { fitted: 'Trained on', heldOut: 'Kept out' } as const;
const KEYS = Object.keys(SERIES) as (keyof typeof SERIES)[];

/** Plots the error of each frame on a timeline's strip. Returns a legend that can show one frame's values. */
export function plotErrors(
  strip: SVGElement,
  records: FrameRecord[],
): { root: HTMLElement; show(index: number): void } {
  const keys = KEYS.filter((key) => records.some((record) => record[key] !== undefined));
  const most = records.reduce((largest, record) => Math.max(largest, ...keys.map((key) => record[key] ?? 0)), 0) || 1;
  const lines = keys.map((key) => {
    const points = records.flatMap(({ [key]: error }, i) => (error === undefined ? [] : `${i},${1 - error / most}`));
    return svgElement('polyline', { points: points.join(' '), class: key });
  });
  const cursor = svgElement('path', { class: 'cursor' });
  strip.replaceChildren(...lines, cursor);
  strip.classList.add('plot');
  const entries = keys.map((key) => element('span', `key ${key}`));
  return {
    root: element(
      'div',
      'legend',
      element('span', {}, `The replay's mean error, from 0 to ${most.toFixed(1)} px`),
      ...entries,
    ),
    show(index): void {
      cursor.setAttribute('d', `M${index} 0V1`);
      keys.forEach((key, i) => setText(entries[i], `${SERIES[key]}: ${records[index][key]?.toFixed(2) ?? '–'} px`));
    },
  };
}
