import { ROW_COLUMNS } from '../columns.js';
import type { Header } from '../header.js';
import { columnTitled, pointsOf } from '../point-columns.js';
import { frameIn } from '../table-clock.js';
import { addTable } from '../table-marks.js';
import { fieldsOf } from '../table.js';
import { tableReader, type Reader } from './reader.js';

/** SLEAP's analysis CSV: track,frame_idx,instance.score,head.x,head.y,head.score, with a row for each instance. */
export const SLEAP: Reader = tableReader(isSleapHeader, (table, header, labels) => {
  const { frame, individual } = fieldsOf(ROW_COLUMNS, header, labels.path);
  let instance = { line: 0, name: '' };
  labels.clock = 'frames';
  addTable(
    table.text,
    {
      header,
      points: pointsOf(header.titles.map(columnTitled), header, labels.path),
      frameOf: (row) => frameIn(row, frame),
      nameOf(row, { point }, number) {
        if (instance.line !== row.line) {
          instance = { line: row.line, name: row.text(individual) || labels.nextIndividual(number, 'instance') };
        }
        return { point, individual: instance.name };
      },
      hasRawScores: true,
    },
    labels,
  );
});

function isSleapHeader({ headings }: Header): boolean {
  return headings.includes('frameidx') && headings.includes('track') && headings.some((name) => name.endsWith('.x'));
}
