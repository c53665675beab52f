import type { Header } from '../header.js';
import { addTable } from '../table-marks.js';
import { fieldsOf, type Field } from '../table.js';
import { tableReader, type Reader } from './reader.js';

/** "Track n°" and "Slice n°", whose last sign each code page garbles in its own way. */
const TRACK = /^track(n[^a-z]{0,3}|nâ°|no\.?)?$/;
const SLICE = /^slice(n[^a-z]{0,3}|nâ°|no\.?)?$/;

/** ImageJ's Manual Tracking. X and Y are pixels whatever the calibration, and slices count from 1. */
export const IMAGEJ: Reader = tableReader(isImageJHeader, (table, header, labels) => {
  const fieldLike = (pattern: RegExp, name: string): Field => ({
    name,
    place: header.headings.findIndex((heading) => pattern.test(heading)),
    kind: 'integer',
  });
  const [track, slice] = [fieldLike(TRACK, 'the track'), fieldLike(SLICE, 'the slice')];
  labels.clock = 'frames';
  addTable(
    table.text,
    {
      header,
      points: [fieldsOf({ x: { kind: 'real' }, y: { kind: 'real' } }, header, labels.path)],
      frameOf(row) {
        const number = row.number(slice) ?? NaN;
        if (Number.isInteger(number) && number >= 1) return number - 1;
        throw row.fault('the slice is not a whole number from 1. Correct it, or save the results table again.');
      },
      nameOf(row) {
        const number = row.number(track);
        if (number === undefined) throw row.fault('the track is missing. Give its number.');
        return { point: `track${number}` };
      },
    },
    labels,
  );
});

function isImageJHeader({ headings }: Header): boolean {
  return [TRACK, SLICE, /^x$/, /^y$/].every((pattern) => headings.some((heading) => pattern.test(heading)));
}
